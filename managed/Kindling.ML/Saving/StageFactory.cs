using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.ML.Transforms;

namespace Kindling.ML;

/// <summary>Gives ML.NET a <see cref="SlotOrderStage"/> when it loads the mapping of that name.</summary>
/// <remarks>
/// A custom mapping sees values but never a schema, and no transform of ML.NET's shows it the names of slots. The
/// loader would take any transformer from a factory, but the one-method interface by which it asks is internal, so C#
/// cannot implement it. This class implements it at run time, as <see cref="DispatchProxy"/> would.
/// </remarks>
[CustomMappingFactoryAttribute(SlotOrderStage.Contract)]
internal sealed class StageFactory : IDynamicInterfaceCastable
{
    private const string EmittedName = "Kindling.ML.StageFactory";

    private static readonly Type FactoryInterface = typeof(CustomMappingFactory<,>).GetInterfaces().Single();
    private static readonly Lazy<Type> Implementation = new(Implement);

    public bool IsInterfaceImplemented(RuntimeTypeHandle interfaceType, bool throwIfNotImplemented) =>
        interfaceType.Equals(FactoryInterface.TypeHandle);

    public RuntimeTypeHandle GetInterfaceImplementation(RuntimeTypeHandle interfaceType) =>
        Implementation.Value.TypeHandle;

    // interface Emitted : ICustomMappingFactory { ITransformer CreateTransformer(...) => new SlotOrderStage(); }
    private static Type Implement()
    {
        var assembly = AssemblyBuilder.DefineDynamicAssembly(
            new AssemblyName(EmittedName),
            AssemblyBuilderAccess.Run,
            [AccessTo(FactoryInterface.Assembly), AccessTo(typeof(SlotOrderStage).Assembly)]);
        TypeBuilder type = assembly.DefineDynamicModule(EmittedName).DefineType(
            "Emitted", TypeAttributes.Interface | TypeAttributes.Abstract, parent: null, [FactoryInterface]);
        type.SetCustomAttribute(Attribute<DynamicInterfaceCastableImplementationAttribute>());

        MethodInfo declared = FactoryInterface.GetMethods().Single();
        MethodBuilder method = type.DefineMethod(
            declared.Name,
            MethodAttributes.Private | MethodAttributes.Virtual | MethodAttributes.Final,
            declared.ReturnType,
            [.. declared.GetParameters().Select(parameter => parameter.ParameterType)]);
        ILGenerator body = method.GetILGenerator();
        body.Emit(OpCodes.Newobj, typeof(SlotOrderStage).GetConstructor(Type.EmptyTypes)!);
        body.Emit(OpCodes.Ret);
        type.DefineMethodOverride(method, declared);
        return type.CreateType();
    }

    private static CustomAttributeBuilder AccessTo(Assembly assembly) =>
        Attribute<IgnoresAccessChecksToAttribute>(assembly.GetName().Name!);

    private static CustomAttributeBuilder Attribute<T>(params object[] arguments) =>
        new(typeof(T).GetConstructors().Single(), arguments);
}
