using Kindling.Data;

namespace Kindling.Cli.Tests.Faults;

/// <summary>No good file gives way to a stub or to another kind of file, and no failed write loses a run.</summary>
public class OverwriteTests : FaultTest
{
    private const string Training = "train ~/t.csv --label y --rounds 100";

    public OverwriteTests()
    {
        CopyInputs("overwrite");
        Succeed($"{Training} --out ~/model.json");
    }

    [Theory]
    [InlineData("", "model.partial.json")]
    [InlineData("--checkpoint ~/job.ubj", "job.ubj")]
    public void AnInterruptedRunLeavesTheModelThatWasThere(string flags, string kept)
    {
        byte[] before = Bytes("model.json");
        string command = $"{Training} -p eta=0.1 {flags}";

        Result stopped = Interrupt($"{command} --out ~/model.json", "Round 30/");

        Assert.Equal(before, Bytes("model.json"));
        Assert.Contains($"--resume {PathOf(kept)}", stopped.Error, StringComparison.Ordinal);
        Assert.Equal(30, (int)Json($"inspect ~/{kept}")["rounds"]!);
        Succeed($"{command} --resume ~/{kept} --out ~/model.json");
        Succeed($"{Training} -p eta=0.1 --out ~/unbroken.json");
        Assert.Equal(Bytes("unbroken.json"), Bytes("model.json"));
    }

    [Fact]
    public void ASecondInterruptionKeepsTheRoundsOfTheFirst()
    {
        Interrupt($"{Training} --out ~/model.json", "Round 90/");
        Interrupt($"{Training} --out ~/model.json", "Round 10/");

        Assert.Equal(90, (int)Json("inspect ~/model.partial.json")["rounds"]!);
        Assert.Equal(10, (int)Json("inspect ~/model.partial-2.json")["rounds"]!);
    }

    [Fact]
    public void AnUnfinishedCheckpointIsReplacedOnlyByItsOwnRun()
    {
        const string Command = $"{Training} --checkpoint ~/job.ubj --out ~/new.json";
        Interrupt(Command, "Round 30/");

        AssertKeeps("job.ubj", Command, "unfinished");

        Succeed($"{Command} --resume ~/new.json");
        Succeed($"{Command} -p eta=0.1");
    }

    [Theory]
    [InlineData($"{Training} --checkpoint ~/model.json --out ~/new.json", "model.json", "not a checkpoint")]
    [InlineData($"{Training} --checkpoint SHOPS --out ~/new.json", "shops.csv", "not a model")]
    [InlineData($"{Training} --out SHOPS", "shops.csv", "not a model")]
    [InlineData($"{Training} --out ~/settings.json", "settings.json", "not a model")]
    [InlineData("pca ~/t.csv --k 1 --out SHOPS", "shops.csv", "not a model")]
    [InlineData("convert ~/model.json ~/settings.json", "settings.json", "not a model")]
    [InlineData("convert ~/model.json ~/notes.onnx", "notes.onnx", "not an ONNX model")]
    [InlineData("predict ~/model.json ~/t.csv --out ~/other.json", "other.json", "not a table of predictions")]
    [InlineData("predict ~/model.json ~/t.csv --out SHOPS", "shops.csv", "not a table of predictions")]
    [InlineData("predict ~/model.json ~/t.csv --out ~/classes.csv", "classes.csv", "not a table of predictions")]
    [InlineData("report ~/model.json --out ~/other.json", "other.json", "not a web page")]
    [InlineData("report ~/model.json --out SHOPS", "shops.csv", "not a web page")]
    public void AFileOfAnotherKindIsKept(string command, string file, string cause)
    {
        File.Copy(PathOf("model.json"), PathOf("other.json"));
        Write("settings.json", """{"retries": 3}""");
        Write("notes.onnx", "Export this on Friday.");
        Write("classes.csv", "class_size,x,class\n30,1,a\n");

        AssertKeeps(file, command, cause);
    }

    [Theory]
    [InlineData($"{Training} --checkpoint ~/job.ubj --out ~/again.ubj")]
    [InlineData("pca ~/t.csv --k 1 --out ~/again.json")]
    [InlineData("convert ~/model.json ~/again.onnx")]
    [InlineData("report ~/model.json --out ~/again.html")]
    [InlineData("predict ~/pca.json ~/t.csv --out ~/again.csv")]
    public void AFileOfTheSameKindIsReplaced(string command)
    {
        Succeed("pca ~/t.csv --k 2 --out ~/pca.json");
        Succeed(command);
        Succeed(command);
    }

    [Theory]
    [InlineData("town")]
    [InlineData("y")]
    public void AnyPredictionsReplaceAnyOthers(string label)
    {
        Succeed($"train SHOPS --label {label} --rounds 2 --out ~/model.json");

        foreach (string output in "value margin leaf contributions interactions value".Split(' '))
        {
            Succeed($"predict ~/model.json SHOPS --output {output} --out ~/again.csv");
        }
    }

    [Theory]
    [InlineData("x,y,bias\n1,2,3\n")]
    [InlineData("class\n1\n")]
    [InlineData("margin_2023,margin_2024\n1,2\n")]
    [InlineData("pc1,pc2\n1,2\n")]
    public void ATableThatThisModelDoesNotWriteIsKept(string table)
    {
        Write("mine.csv", table);
        AssertKeeps("mine.csv", "predict ~/model.json ~/t.csv --out ~/mine.csv", "not a table of predictions");
    }

    [Fact]
    public void ClassesAndValuesReplaceEachOther()
    {
        Succeed("train SHOPS --label town --rounds 2 --out ~/towns.json");

        Succeed("predict ~/model.json ~/t.csv --out ~/again.csv");
        Succeed("predict ~/towns.json SHOPS --output class --out ~/again.csv");
        Succeed("predict ~/towns.json SHOPS --out ~/again.csv");
        Succeed("predict ~/model.json ~/t.csv --out ~/again.csv");
    }

    [Fact]
    public void TheLibraryKeepsThemToo()
    {
        byte[] table = Bytes("t.csv");
        using DMatrix data = DataFile.Open(PathOf("t.csv")).ToMatrix("y");
        using var model = Booster.Load(PathOf("model.json"));

        Assert.Throws<IOException>(() => model.Save(PathOf("t.csv")));
        Assert.Throws<IOException>(() => LinearRegressor.Fit(data, new()).Save(PathOf("t.csv")));
        Assert.Throws<IOException>(() => Booster.Train(data, new(), 1, new() { CheckpointPath = PathOf("t.csv") }));
        Assert.Equal(table, Bytes("t.csv"));
    }

    [SkippableFact]
    public void AFullDeviceIsRefusedBeforeTraining()
    {
        Skip.IfNot(File.Exists("/dev/full"), "This system has no /dev/full.");
        File.CreateSymbolicLink(PathOf("full.json"), "/dev/full");

        Fail($"{Training} --out ~/full.json", PathOf("full.json"));
        Succeed($"{Training} --out /dev/null");
    }

    [Fact]
    public void TrainingGoesOnWhenItsCheckpointsFail()
    {
        Directory.CreateDirectory(PathOf("disk"));
        var error = new Tripwire("Round 10/", () => Directory.Delete(PathOf("disk"), recursive: true));

        Result result = Run($"{Training} --checkpoint ~/disk/job.ubj --out ~/new.json", error);

        Assert.Equal(0, result.Status);
        Assert.Matches("warning: .*job.ubj was not saved", result.Error);
        Assert.Equal(Bytes("model.json"), Bytes("new.json"));
    }

    private void AssertKeeps(string file, string command, string cause)
    {
        byte[] before = Bytes(file);
        Assert.Contains(file, Fail(command, cause).Error, StringComparison.Ordinal);
        Assert.Equal(before, Bytes(file));
    }

    private Result Interrupt(string command, string line)
    {
        using var interrupt = new CancellationTokenSource();
        Result result = Run(command, new Tripwire(line, interrupt), cancellationToken: interrupt.Token);
        Assert.Equal(130, result.Status);
        return result;
    }
}
