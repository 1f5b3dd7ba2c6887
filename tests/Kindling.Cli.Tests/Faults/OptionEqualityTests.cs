using System.Reflection;
using Kindling.Data;

namespace Kindling.Cli.Tests.Faults;

/// <summary>Options are records, so those that say the same are equal.</summary>
public sealed class OptionEqualityTests
{
    /// <summary>Each list or dictionary that a user can set, in any record of options.</summary>
    public static TheoryData<Type, string> Collections
    {
        get
        {
            TheoryData<Type, string> all = [];
            Type[] libraries = [typeof(Booster), typeof(DataFile)];
            foreach (PropertyInfo property in libraries.SelectMany(library => library.Assembly.GetExportedTypes())
                .Where(type => type == typeof(ArrowColumns) || type.Name.EndsWith("Options", StringComparison.Ordinal))
                .SelectMany(type => type.GetProperties())
                .Where(property => property.PropertyType.Name.StartsWith("IReadOnly", StringComparison.Ordinal)))
            {
                all.Add(property.DeclaringType!, property.Name);
            }

            return all;
        }
    }

    [Fact]
    public void TheSameTextParsesToEqualOptions() =>
        Assert.True(BoosterOptions.Parse(["eval_metric=auc"]) == BoosterOptions.Parse(["eval_metric=auc"]));

    [Theory]
    [MemberData(nameof(Collections))]
    public void CollectionsAreComparedByTheirItems(Type record, string name)
    {
        PropertyInfo property = record.GetProperty(name)!;
        object Options(int item)
        {
            object options = Activator.CreateInstance(record)!;
            property.SetValue(options, Sample(property.PropertyType, item));
            return options;
        }

        Assert.True(Options(1).Equals(Options(1)));
        Assert.Equal(Options(1).GetHashCode(), Options(1).GetHashCode());
        Assert.False(Options(1).Equals(Options(0)));
    }

    [Fact]
    public void AnEmptyListEqualsTheDefault() =>
        Assert.True(new ReadOptions { Missing = new List<string>() } == new ReadOptions());

    private static object Sample(Type type, int item)
    {
        if (type.GenericTypeArguments is [Type element])
        {
            var list = Array.CreateInstance(element, 1);
            list.SetValue(Sample(element, item), 0);
            return list;
        }

        if (type.GenericTypeArguments is [Type key, Type value])
        {
            Type dictionary = typeof(Dictionary<,>).MakeGenericType(key, value);
            var pairs = (System.Collections.IDictionary)Activator.CreateInstance(dictionary)!;
            pairs.Add(Sample(key, 0), Sample(value, item));
            return pairs;
        }

        return type == typeof(ValidationSet) ? new ValidationSet($"{item}", null!)
            : type == typeof(CustomMetric) ? new CustomMetric($"{item}", null!)
            : Convert.ChangeType(item, type, null);
    }
}
