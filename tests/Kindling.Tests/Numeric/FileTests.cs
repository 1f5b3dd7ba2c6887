using System.Text;
using Kindling.Testing;
using static Kindling.Tests.Numeric.Rows;

namespace Kindling.Tests.Numeric;

public sealed class FileTests
{
    public static TheoryData<string> Samples => ["kmeans.json", "pca.json", "linear-regression.json"];

    [Fact]
    public void TheSavedSamplesStillPredict()
    {
        float[] flower = [5.1f, 3.5f, 1.4f, 0.2f];
        var clusters = KMeansClusterer.Load(Sample("kmeans.json"));
        AssertClose([5.006, 3.428, 1.462, 0.246], clusters.Centers[clusters.Predict(flower)], 1e-6);
        AssertClose([-2.6841, 0.3194], PrincipalComponents.Load(Sample("pca.json")).Transform(flower), 1e-4);
        Assert.Equal(0.2163, LinearRegressor.Load(Sample("linear-regression.json")).Predict(flower.AsSpan(..3)), 1e-4);
    }

    [Theory]
    [MemberData(nameof(Samples))]
    public void LoadingAndSavingKeepsEveryByte(string name)
    {
        string path = Path.GetTempFileName();
        NumericModel.Load(Sample(name)).Save(path);
        byte[] saved = File.ReadAllBytes(path);
        File.Delete(path);
        Assert.Equal(File.ReadAllBytes(Sample(name)), saved);
    }

    [Theory]
    [InlineData("\"version\":1", "\"version\":2", "has version 2")]
    [InlineData("\"featureCount\":4", "\"featureCount\":2000000000", "featureNames has 4 elements")]
    [InlineData("\"centers\":[[", "\"centers\":[[1,", "centers[0] has 5 elements, where 4")]
    [InlineData("\"cost\":", "\"cost\":1e999,\"old\":", "cost must be a finite number")]
    [InlineData("\"clusterSizes\"", "\"sizes\"", "clusterSizes is missing")]
    [InlineData("euclidean", "taxicab", "distanceMeasure is not one of")]
    [InlineData("}", "", "cut short")]
    public void ADamagedFileNamesItsFault(string part, string replacement, string cause) => Refused(
        () => Load(Encoding.UTF8.GetBytes(
            File.ReadAllText(Sample("kmeans.json")).Replace(part, replacement, StringComparison.Ordinal))),
        cause);

    [Theory]
    [MemberData(nameof(Samples))]
    public void NoChangedByteCausesAnotherKindOfError(string name)
    {
        byte[] original = File.ReadAllBytes(Sample(name));
        var random = new Random(1);
        for (int place = 0; place < original.Length; place++)
        {
            byte[] changed = [.. original];
            changed[place] = random.Next(2) == 0 ? (byte)random.Next(256) : "0,[]\"\\-e"u8[random.Next(8)];
            Assert.True(Record.Exception(() => Load(changed).Text()) is null or ModelFormatException, $"Byte {place}");
        }
    }

    [Fact]
    public void AModelOfAnotherKindIsNamed()
    {
        Refused(() => Booster.Load(Sample("pca.json")), "is a PCA model, not a boosted model");
        Refused(() => LinearRegressor.Load(Sample("kmeans.json")), "is a k-means model, not a linear regression");
        Refused(() => NumericModel.Load(Sample("model.json")), "is a boosted model");
        Refused(() => NumericModel.Load(Sample("model.ubj")), "is a boosted model");
    }

    private static string Sample(string name) => Locations.TestData($"kindling-0.1/{name}");

    private static NumericModel Load(byte[] bytes) => NumericModel.Load(new MemoryStream(bytes));

    private static void Refused(Func<object> load, string cause) =>
        Assert.Contains(cause, Assert.Throws<ModelFormatException>(load).Message, StringComparison.Ordinal);
}
