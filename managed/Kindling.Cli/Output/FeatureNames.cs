using System.Collections;
using Kindling.Models;

namespace Kindling.Cli.Output;

/// <summary>What output calls a model's features.</summary>
internal static class FeatureNames
{
    /// <summary>The names of the features, or the ones that XGBoost gives to features without names.</summary>
    public static IReadOnlyList<string> NamesOfFeatures(this Booster model) => new Names(model.Schema.FeatureSet);

    /// <summary>Makes each name on demand, since a model may declare millions of features.</summary>
    private sealed class Names(FeatureSchema features) : IReadOnlyList<string>
    {
        public int Count => features.Count;

        public string this[int feature] => features.NameOf(feature);

        public IEnumerator<string> GetEnumerator() =>
            Enumerable.Range(0, Count).Select(features.NameOf).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
