using System.Text;
using static Kindling.Tests.Models.ModelSamples;

namespace Kindling.Tests.Models;

public class DamagedFileTests
{
    private const string Learner = "learner.learner_model_param";

    [Theory]
    [InlineData("logistic", FirstTree + ".left_children.1", "0", "left_children.*cycle")]
    [InlineData("logistic", FirstTree + ".right_children.0", "15", "right_children is 15")]
    [InlineData("logistic", FirstTree + ".left_children.0", "-2", "left_children is -2")]
    [InlineData("logistic", FirstTree + ".left_children.0", "4294967297", @"trees\[0\].left_children .*whole number")]
    [InlineData("logistic", FirstTree + ".left_children.0", "1.5", "left_children .*whole number")]
    [InlineData("logistic", FirstTree + ".split_indices.0", "6", "split_indices is 6")]
    [InlineData("logistic", FirstTree + ".split_conditions.14", "NaN", "split_conditions")]
    [InlineData("logistic", FirstTree + ".split_conditions.0", "null", "split_conditions .*not a number")]
    [InlineData("logistic", FirstTree + ".split_conditions.0", "\"1\"", "split_conditions mixes")]
    [InlineData("logistic", FirstTree + ".split_conditions.0", "1..", "split_conditions is not valid JSON at line 1")]
    [InlineData("logistic", FirstTree + ".sum_hessian", "[1]", "sum_hessian has 1 elements, where 15")]
    [InlineData("logistic", FirstTree + ".default_left", null, "default_left is missing")]
    [InlineData("logistic", FirstTree + ".id", "1", "id .*out of order")]
    [InlineData("logistic", FirstTree + ".id", "0,\"id\":0", "id appears twice")]
    [InlineData("logistic", FirstTree + ".tree_param.num_nodes", "\"2000000000\"", "num_nodes")]
    [InlineData("logistic", FirstTree + ".tree_param.size_leaf_vector", "\"60000\"", "base_weights")]
    [InlineData("logistic", Forest + ".gbtree_model_param.num_trees", "\"2000000000\"", "num_trees")]
    [InlineData("logistic", Forest + ".tree_info.0", "1", "tree_info is 1")]
    [InlineData("logistic", Forest + ".iteration_indptr.1", "9", "iteration_indptr")]
    [InlineData("logistic", Learner + ".num_feature", "\"4000000000\"", "num_feature")]
    [InlineData("logistic", Learner + ".num_feature", "\"200000000\"", "feature_types has 6")]
    [InlineData("logistic", Learner + ".num_target", "\"2000000000\"", "num_target")]
    [InlineData("logistic", Learner + ".base_score", "\"[0.5,0.5]\"", "base_score has 2")]
    [InlineData("logistic", Learner + ".base_score", "\"NaN\"", "base_score")]
    [InlineData("logistic", Learner + ".base_score", "\"7\"", "base_score")]
    [InlineData("logistic", "learner.objective.name", "\"reg:new\\nline\"", @"objective.name is 'reg:new\?line'")]
    [InlineData("logistic", "learner.gradient_booster.name", "\"gbnet\"", "gradient_booster.name")]
    [InlineData("softprob", Learner + ".num_class", "\"0\"", "num_class")]
    [InlineData("quantile", "learner.objective.quantile_loss_param.quantile_alpha", "\"0.5\"", "quantile_alpha")]
    [InlineData("dart", Forest + ".weight_drop", "[1,1,1,1,1]", "weight_drop")]
    [InlineData("linear", Forest + ".weights", "[1]", "weights has 1")]
    [InlineData("vector_leaves", FirstTree + ".right_children.14", "8", "right_children .*leaf_weights")]
    [InlineData("category_codes", FirstTree + ".categories_sizes.0", "2000000000", "categories_sizes")]
    [InlineData("category_codes", FirstTree + ".categories_segments.1", "0", "categories_segments")]
    [InlineData("category_codes", FirstTree + ".categories.0", "-1", "categories holds -1")]
    [InlineData("category_text", Forest + ".cats.enc.6.offsets.1", "2000000000", @"enc\[6\].offsets")]
    public void TheErrorNamesTheField(string name, string path, string? json, string pattern) =>
        Assert.Matches(pattern, Refusal(Edit("3.4.1/" + name, path, json)));

    [Theory]
    [InlineData(ModelFormat.Json)]
    [InlineData(ModelFormat.Ubjson)]
    public void AFileThatIsCutShortAnywhereSaysSo(ModelFormat format)
    {
        byte[] file = Chain(1).Save(format);
        Assert.All(
            Enumerable.Range(1, file.Length - 1), length => Assert.Matches("cut short", Refusal(file[..length])));
        int covers = file.AsSpan().IndexOf("sum_hessian"u8) + "sum_hessian".Length;
        Assert.Matches(@"trees\[0\].sum_hessian", Refusal(file[..(covers + 5)]));
    }

    [Theory]
    [InlineData(ModelFormat.Json)]
    [InlineData(ModelFormat.Ubjson)]
    public void BytesAfterTheModelAreRefused(ModelFormat format) =>
        Assert.Matches("after the end", Refusal([.. Chain(1).Save(format), .. Chain(1).Save(format)]));

    [Theory]
    [InlineData("[$d#L\0\0\0\0\u007f\0\0\0", "declares a length of 2130706432")]
    [InlineData("[$Z#L\u007f\u00ff\u00ff\u00ff\u00ff\u00ff\u00ff\u00ff", "declares a length")]
    [InlineData("[$T#i\u0001", "is a packed list of the type 'T'")]
    [InlineData("[$F#i\u0001", "is a packed list of the type 'F'")]
    [InlineData("[$Z#i\u0001", "is a packed list of the type 'Z'")]
    [InlineData("[#l\u007f\0\0\0", "declares a length")]
    [InlineData("SL\0\0\0\0\u007f\0\0\0", "declares a length")]
    [InlineData("Sl\u00ff\u00ff\u00ff\u00ff", "has a length that is negative")]
    [InlineData("Si\u0001\u00ff", "holds text that is not valid UTF-8")]
    [InlineData("?", "is not valid UBJSON")]
    public void ABadUbjsonValueIsNamed(string latin1, string phrase) =>
        Assert.Matches("learner " + phrase, Refusal(Encoding.Latin1.GetBytes("{i\u0007learner" + latin1 + "}")));

    [Theory]
    [InlineData("{\"learner\":", "[")]
    [InlineData("{\"learner\":", "{\"a\":")]
    [InlineData("{i\u0007learner", "[")]
    [InlineData("{i\u0007learner", "{i\u0001a")]
    public void DeepNestingIsRefused(string start, string level) => Assert.Matches(
        "learner.* nested more than 32",
        Refusal(Encoding.ASCII.GetBytes(start + string.Concat(Enumerable.Repeat(level, 100_000)))));

    private static string Refusal(byte[] file)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        var error = Assert.Throws<ModelFormatException>(() => Booster.Load(new MemoryStream(file)));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
        return error.Message;
    }
}
