namespace Kindling.ML.Onnx;

/// <summary>Adds to an ONNX graph. Tensors are known by their names, which it makes up.</summary>
internal sealed class GraphBuilder
{
    public const string MLDomain = "ai.onnx.ml";
    public const string LabelEncoder = "LabelEncoder";

    public GraphProto Graph { get; } = new() { Name = "kindling" };

    public static AttributeProto Attribute(string name, long value) =>
        new() { Name = name, Type = AttributeProto.Types.Kind.Int, I = value };

    public static AttributeProto Attribute(string name, IEnumerable<long> values) =>
        new() { Name = name, Type = AttributeProto.Types.Kind.Ints, Ints = { values } };

    /// <summary>Declares a table of floats that the caller gives.</summary>
    public string Input(string name, int columns)
    {
        Graph.Input.Add(Table(name, columns));
        return name;
    }

    /// <summary>Gives a table of floats to the caller, under a name.</summary>
    public void Output(string name, string tensor, int columns)
    {
        Node("Identity", [tensor]).Output[0] = name;
        Graph.Output.Add(Table(name, columns));
    }

    /// <summary>Applies an operator, and returns its output.</summary>
    public string Apply(string operation, params string[] inputs) => Node(operation, inputs).Output[0];

    /// <summary>Adds an operator with one output.</summary>
    public NodeProto Node(string operation, string[] inputs, params AttributeProto[] attributes)
    {
        string name = $"{operation}_{Graph.Node.Count}";
        var node = new NodeProto
        {
            Name = name,
            OpType = operation,
            Input = { inputs },
            Output = { name + "_output" },
            Attribute = { attributes },
        };
        Graph.Node.Add(node);
        return node;
    }

    public string Constant(float value) => Constant([value], []);

    public string Constant(float[] values, params long[] shape) =>
        Constant(new TensorProto { DataType = ElementType.Float, FloatData = { values } }, shape);

    public string Integer(long value, params long[] shape) =>
        Constant(new TensorProto { DataType = ElementType.Int64, Int64Data = { value } }, shape);

    public string Integers(long[] values) =>
        Constant(new TensorProto { DataType = ElementType.Int64, Int64Data = { values } }, [values.Length]);

    public string Flags(bool[] values) => Constant(
        new TensorProto { DataType = ElementType.Bool, Int32Data = { values.Select(value => value ? 1 : 0) } },
        [values.Length]);

    /// <summary>Whether each integer of a tensor is one of some keys.</summary>
    public string IsAmong(string tensor, long[] keys)
    {
        NodeProto node = Node(
            LabelEncoder,
            [tensor],
            Attribute("keys_int64s", keys),
            Attribute("values_int64s", keys.Select(_ => 1L)),
            Attribute("default_int64", 0));
        node.Domain = MLDomain;
        return Cast(node.Output[0], ElementType.Bool);
    }

    public string ToFloat(string tensor) => Cast(tensor, ElementType.Float);

    public string ToInteger(string tensor) => Cast(tensor, ElementType.Int64);

    private static ValueInfoProto Table(string name, int columns)
    {
        var shape = new ShapeProto
        {
            Dim = { new DimensionProto { DimParam = "rows" }, new DimensionProto { DimValue = columns } },
        };
        var type = new TensorTypeProto { ElemType = ElementType.Float, Shape = shape };
        return new ValueInfoProto { Name = name, Type = new TypeProto { TensorType = type } };
    }

    private string Cast(string tensor, ElementType type) =>
        Node("Cast", [tensor], Attribute("to", (long)type)).Output[0];

    private string Constant(TensorProto tensor, long[] shape)
    {
        tensor.Name = $"constant_{Graph.Initializer.Count}";
        tensor.Dims.Add(shape);
        Graph.Initializer.Add(tensor);
        return tensor.Name;
    }
}
