using System.Globalization;
using System.Text;
using Kindling.Data;
using Kindling.Models;

namespace Kindling.Formats;

/// <summary>
/// A schema as JSON, but for what has a place of its own in a model file: the features' names and categories, and the
/// classes. Whatever is at its default is left out, so that equal schemas give equal text.
/// </summary>
internal static class SchemaDocument
{
    private const int Format = 2;

    private static readonly string[] Roles = ["feature", "label", "weight", "group", "base_margin"];
    private static readonly string[] Types = ["inferred", "number", "text", "boolean", "date", "timestamp", "time"];
    private static readonly string[] DecimalMarks = ["point", "comma"];
    private static readonly string[] DateOrders = ["month-first", "day-first"];

    /// <param name="schema">What to write.</param>
    /// <param name="trees">How many the model has, so that a reader can tell if another library has added some.</param>
    public static string Write(ModelSchema schema, int? trees = null)
    {
        FeatureSchema features = schema.FeatureSet;
        (ColumnSchema Column, int? Index)[] columns =
        [
            .. features.Described.Where(index => IsUnusual(features[index], features.UsualDetails))
                .Select(index => (features[index], (int?)index)),
            .. schema.Targets.Columns.Select(column => (column, (int?)null)),
        ];
        using var text = new MemoryStream();
        var writer = new JsonWriter(text);
        writer.Object(null, () =>
        {
            writer.Integer("format", Format);
            if (schema is { KindlingVersion: { } version, RowCount: long rows, DataDigest: { } digest })
            {
                writer.Text("kindling", version);
                writer.Integer("rows", rows);
                writer.Text("digest", digest);
            }

            if (trees is not null && features.Categories?.Any(names => names?.SeenCodes is not null) == true)
            {
                writer.Integer("trees", trees.Value);
            }

            writer.List(
                "columns", columns, each => writer.Object(null, () => WriteColumn(writer, each.Column, each.Index)));
            writer.Object("other_features", () => WriteReading(writer, features.UsualDetails));
        });
        return Encoding.UTF8.GetString(text.ToArray());
    }

    /// <param name="text">What <see cref="Write"/> gave.</param>
    /// <param name="features">The names and categories, from their own place.</param>
    /// <param name="trees">How many the model has now.</param>
    public static ModelSchema Read(string text, FeatureSchema features, int? trees = null)
    {
        Field root = JsonParser.Parse(Encoding.UTF8.GetBytes(text));
        if (root["format"].Integers<int>(1)[0] is var format && format != Format)
        {
            throw root["format"].Error($"is {format}, which needs a later version of Kindling");
        }

        long? rows = root.Find("rows")?.Integers<long>(1)[0];
        ILookup<ColumnRole, Field> columns =
            root["columns"].Items.ToLookup(column => (ColumnRole)column["role"].Choose(Roles));
        ColumnSchema[] All(ColumnRole role) =>
            [.. columns[role].Select(
                column => ReadColumn(column) with { Role = role, Name = column.Find("name")?.Text })];

        // Trees that XGBoost has added may know codes that the schema does not.
        bool hasGrown = trees > root.Find("trees")?.Integers<int>(1)[0];
        return new ModelSchema(ReadFeatures(columns[ColumnRole.Feature], features, knowsCodes: !hasGrown) with
        {
            UsualDetails = ReadColumn(root["other_features"]),
        })
        {
            Targets = new TargetSchema
            {
                Labels = AllOrNoneNamed(All(ColumnRole.Label), root),
                Weight = All(ColumnRole.Weight).FirstOrDefault(),
                Group = All(ColumnRole.Group).FirstOrDefault(),
                BaseMargins = AllOrNoneNamed(All(ColumnRole.BaseMargin), root),
            },
            RowCount = rows,
            DataDigest = root.Find("digest")?.Text,
            KindlingVersion = root.Find("kindling")?.Text,
        };
    }

    private static bool IsUnusual(ColumnSchema feature, ColumnSchema usual) =>
        feature.Profile is not null || feature.TakesAbsentAsZero || feature.Names?.SeenCodes is not null
        || !(feature.Names is null ? feature : feature with { Type = usual.Type }).IsReadAs(usual);

    private static void WriteColumn(DocumentWriter writer, ColumnSchema column, int? index)
    {
        writer.Text("role", Roles[(int)column.Role]);
        if (index is not null)
        {
            writer.Integer("index", index.Value);
        }
        else if (column.Name is not null)
        {
            writer.Text("name", column.Name);
        }

        WriteReading(writer, column);
        if (column.Names?.SeenCodes is { } seen)
        {
            writer.List("seen", seen);
        }

        if (column.Profile is { } profile)
        {
            WriteProfile(writer, profile);
        }
    }

    private static void WriteReading(DocumentWriter writer, ColumnSchema column)
    {
        void Word(string name, bool? flag, string[] words)
        {
            if (flag is not null)
            {
                writer.Text(name, words[flag.Value ? 1 : 0]);
            }
        }

        void Texts(string name, string[] texts)
        {
            if (texts.Length > 0)
            {
                writer.List(name, texts);
            }
        }

        writer.Text("type", Types[(int)column.Type]);

        // As text, since JSON has no infinity.
        Texts("missing", [.. column.MissingValues.Select(ValueText.Spell)]);
        Texts("missing_words", [.. column.Notation.MissingWords]);
        Word("decimal", column.Notation.DecimalComma, DecimalMarks);
        Word("dates", column.Notation.DayFirst, DateOrders);
        if (column.TakesAbsentAsZero)
        {
            writer.Text("absent", "zero");
        }
    }

    private static void WriteProfile(DocumentWriter writer, ColumnProfile profile)
    {
        void Number(string name, float? value)
        {
            if (value is not null)
            {
                writer.Float(name, value.Value);
            }
        }

        writer.Integer("count", profile.Count);
        writer.Integer("missing_count", profile.MissingCount);
        Number("minimum", profile.Minimum);
        Number("maximum", profile.Maximum);
        if (profile.Quartiles.Count > 0)
        {
            writer.Packed("quartiles", [.. profile.Quartiles]);
        }

        if (profile.Commonest.Count > 0)
        {
            writer.List("commonest", [.. profile.Commonest.Select(category => category.Name)]);
            writer.Packed("shares", [.. profile.Commonest.Select(category => category.Share)]);
        }
    }

    private static FeatureSchema ReadFeatures(IEnumerable<Field> columns, FeatureSchema features, bool knowsCodes)
    {
        Dictionary<int, ColumnSchema> details = [];
        CategoryNames?[]? categories = features.Categories?.ToArray();
        foreach (Field column in columns)
        {
            int index = column["index"].Integers<int>(1)[0];
            if (index < 0 || index >= features.Count || !details.TryAdd(index, ReadColumn(column)))
            {
                throw column["index"].Error($"is {index}, which is given twice or is not one of the features");
            }

            if (knowsCodes && column.Find("seen") is { } seen && features.IsCategorical(index))
            {
                // An XGBoost from before 3.1 drops the names when it saves, and keeps the attributes.
                CategoryNames names = features.CategoriesOf(index) ?? new CategoryNames.Unnamed();
                categories ??= new CategoryNames?[features.Count];
                int count = names.AsText()?.Length ?? ModelLimits.CategoryCodes;
                categories[index] = names with { SeenCodes = ReadCodes(seen, count) };
            }
        }

        return features with { Details = details, Categories = categories };
    }

    private static int[] ReadCodes(Field field, int count)
    {
        int[] codes = field.Integers<int>();
        bool rise = codes.Zip(codes.Skip(1)).All(pair => pair.First < pair.Second);
        return rise && codes.All(code => code >= 0 && code < count)
            ? codes
            : throw field.Error($"does not rise within the {count} categories");
    }

    private static ColumnSchema ReadColumn(Field column)
    {
        bool? Flag(string name, string[] words) => column.Find(name) is { } word ? word.Choose(words) == 1 : null;

        return new ColumnSchema
        {
            Type = (ColumnType)column["type"].Choose(Types),
            MissingValues = [.. column.Find("missing")?.Items.Select(ReadSentinel) ?? []],
            Notation = new ColumnNotation
            {
                DecimalComma = Flag("decimal", DecimalMarks),
                DayFirst = Flag("dates", DateOrders),
                MissingWords = Texts(column.Find("missing_words")),
            },
            TakesAbsentAsZero = Flag("absent", ["missing", "zero"]) ?? false,
            Profile = column.Find("count") is null ? null : ReadProfile(column),
        };
    }

    private static ColumnProfile ReadProfile(Field column)
    {
        string[] commonest = Texts(column.Find("commonest"));
        float[] shares = commonest.Length == 0 ? [] : column["shares"].Floats(commonest.Length);
        return new ColumnProfile
        {
            Count = column["count"].Integers<long>(1)[0],
            MissingCount = column["missing_count"].Integers<long>(1)[0],
            Minimum = column.Find("minimum")?.Floats(1)[0],
            Maximum = column.Find("maximum")?.Floats(1)[0],
            Quartiles = column.Find("quartiles")?.Floats(3) ?? [],
            Commonest = [.. commonest.Zip(shares, (name, share) => new CategoryShare(name, share))],
        };
    }

    private static float ReadSentinel(Field field) =>
        float.TryParse(field.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out float value)
            ? value
            : throw field.Error("is not a number");

    private static string[] Texts(Field? list) => [.. list?.Items.Select(item => item.Text) ?? []];

    private static ColumnSchema[] AllOrNoneNamed(ColumnSchema[] columns, Field root) =>
        columns.DistinctBy(column => column.Name is null).Count() <= 1
            ? columns
            : throw root["columns"].Error("names only some of the labels or base margins");
}
