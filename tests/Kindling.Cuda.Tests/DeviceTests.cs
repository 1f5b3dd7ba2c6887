using Kindling.Tests.Conformance;

namespace Kindling.Cuda.Tests;

/// <summary>How a device is named and chosen, and what happens when it fails.</summary>
public sealed class DeviceTests
{
    private readonly Recording _recording = new("3.4.1/squarederror");

    [Theory]
    [InlineData("device=cpu", "cpu")]
    [InlineData("device=cuda", "cuda:0")]
    [InlineData("device=gpu:12", "cuda:12")]
    [InlineData("tree_method=gpu_hist", "cuda:0")]
    [InlineData("device=cuda:1 tree_method=gpu_hist", "cuda:1")]
    public void XGBoostsNamesAreRead(string parameters, string expected) =>
        Assert.Equal(expected, BoosterOptions.Parse(parameters.Split(' ')).Device.ToString());

    [Theory]
    [InlineData("cuda:-1")]
    [InlineData("cuda:")]
    [InlineData("cpu:0")]
    [InlineData("sycl")]
    public void OtherNamesAreRefused(string name) => Assert.Contains(
        "cpu, cuda or cuda:N",
        Assert.Throws<ArgumentException>(() => BoosterOptions.Parse([$"device={name}"])).Message,
        StringComparison.Ordinal);

    [SkippableFact]
    public void KernelsRunOnlyWhenAGpuIsAskedFor()
    {
        Emulator.Require();
        long before = Emulator.Launches;
        using Booster model = _recording.Train();
        using DMatrix rows = _recording.Matrix(Recording.Test);
        model.Predict(rows);
        Assert.Equal(before, Emulator.Launches);
        model.Predict(rows, new PredictionOptions { Device = Device.Cuda });
        Assert.Equal(before + 1, Emulator.Launches);
        _recording.Train("device=cuda").Dispose();
        Assert.True(Emulator.Launches > before + (10 * _recording.Rounds));
    }

    [SkippableFact]
    public void AnAbsentGpuIsAnErrorWithTheReason()
    {
        Emulator.Require();
        using Booster model = _recording.Train();
        using var linear = Booster.Load(new Recording("3.4.1/linear").ModelPath());
        try
        {
            Assert.Matches("no GPU 1", Assert.Throws<DeviceException>(() => _recording.Train("device=cuda:1")).Message);
            Emulator.SetDeviceCount(2);
            using Booster onSecond = _recording.Train("device=cuda:1");
            Assert.Equal(model.Save(), onSecond.Save());

            Emulator.SetDeviceCount(0);
            var onGpu = new PredictionOptions { Device = Device.Cuda };
            Assert.All([model, linear], booster => Assert.Matches("finds no GPU", Assert.Throws<DeviceException>(() =>
                booster.Predict(new float[booster.FeatureCount], onGpu)).Message));
        }
        finally
        {
            Emulator.SetDeviceCount(1);
        }
    }

    [SkippableTheory]
    [InlineData(0)]
    [InlineData(3)]
    [InlineData(11)]
    public void AFailureInTrainingIsAnExceptionAndLeaksNothing(int successes)
    {
        Emulator.Require();
        AssertFailsCleanly(successes, () => _recording.Train("device=cuda").Dispose());
    }

    [SkippableFact]
    public void AFailureInPredictionIsAnExceptionAndLeaksNothing()
    {
        Emulator.Require();
        using DMatrix rows = _recording.Matrix(Recording.Test);
        AssertFailsCleanly(0, () =>
        {
            using var model = Booster.Load(_recording.ModelPath());
            model.Predict(rows, new PredictionOptions { Device = Device.Cuda });
        });
    }

    private static void AssertFailsCleanly(int successes, Action work)
    {
        long live = Emulator.LiveResources;
        Emulator.FailAllocation(successes);
        Assert.Matches(@"\d+ bytes are wanted", Assert.Throws<InsufficientMemoryException>(work).Message);
        Emulator.FailLaunch(successes);
        Assert.Matches("failed to launch a kernel", Assert.Throws<DeviceException>(work).Message);
        Emulator.FailKernel(successes);
        Assert.Matches("launch failure", Assert.Throws<DeviceException>(work).Message);
        work();
        Assert.Equal(live, Emulator.LiveResources);
    }
}
