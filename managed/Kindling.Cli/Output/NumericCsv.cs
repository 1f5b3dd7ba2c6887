using System.Globalization;

namespace Kindling.Cli.Output;

/// <summary>Writes clusters, projections or a linear regression's predictions as CSV.</summary>
internal static class NumericCsv
{
    /// <summary>What a principal component is called.</summary>
    public static string NameOf(int component) => $"pc{component + 1}";

    public static void Write(
        NumericModel model,
        DMatrix data,
        int threads,
        Device device,
        TextWriter output,
        CancellationToken cancellationToken)
    {
        double[] values = model switch
        {
            KMeansClusterer clusters => [.. clusters.Predict(data, threads, device)],
            LinearRegressor line => line.Predict(data, threads, device),
            _ => ((PrincipalComponents)model).Transform(data, threads, device),
        };
        string[] header = model is PrincipalComponents pca
            ? [.. pca.Components.Select((_, component) => NameOf(component))]
            : ["prediction"];
        output.WriteLine(string.Join(',', header));
        Span<char> digits = stackalloc char[32];
        for (int index = 0; index < values.Length; index++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            values[index].TryFormat(digits, out int length, provider: CultureInfo.InvariantCulture);
            output.Write(digits[..length]);
            output.Write((index + 1) % header.Length == 0 ? output.NewLine : ",");
        }

        output.Flush();
    }
}
