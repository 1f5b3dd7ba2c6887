namespace Kindling.Spark.Connect.Tests;

public sealed class ClusterSettingsTests
{
    private const string OneGpu = "executor.resource.gpu.amount=1";

    [Theory]
    [InlineData($"master=yarn {OneGpu} executor.cores=12", 7)]
    [InlineData($"master=yarn {OneGpu} executor.cores=1", 1)]
    [InlineData($"master=yarn {OneGpu} executor.cores=12 plugins=a.B,com.nvidia.spark.SQLPlugin", 12)]
    [InlineData("master=yarn executor.resource.gpu.amount=4 executor.cores=12", 3)]
    [InlineData($"master=spark://host {OneGpu} task.cpus=2", 2)]
    [InlineData($"master=local-cluster[2,2,2048] {OneGpu} executor.cores=2", 2)]
    [InlineData("master=local[*] dynamicAllocation.enabled=true", null)]
    public void AGpuWorkerTakesItsShareOfTheExecutor(string settings, int? cores)
    {
        Assert.Equal(cores, Parse(settings).PlanStage(usesGpus: true));
        Assert.Null(Parse(settings).PlanStage(usesGpus: false));
    }

    [Theory]
    [InlineData("master=yarn dynamicAllocation.enabled=TRUE", false, "spark.dynamicAllocation.enabled=false")]
    [InlineData("master=yarn executor.cores=4", true, "spark.executor.resource.gpu.amount is not set")]
    public void AStageThatCannotRunIsRefusedWithTheSetting(string settings, bool usesGpus, string remedy) =>
        Assert.Contains(remedy, Assert.Throws<SparkException>(() => Parse(settings).PlanStage(usesGpus)).Message);

    [Theory]
    [InlineData($"master=yarn {OneGpu} executor.cores=4", 12, false, 12)]
    [InlineData($"master=yarn {OneGpu} executor.cores=4", 12, true, 3)]
    [InlineData($"master=yarn {OneGpu} executor.cores=4 task.resource.gpu.amount=0.5", 6, true, 3)]
    [InlineData($"master=yarn {OneGpu} executor.cores=5 task.cpus=2", 6, true, 3)]
    [InlineData("master=yarn executor.resource.gpu.amount=2 executor.cores=8 task.resource.gpu.amount=1", 6, true, 6)]
    public void MoreWorkersThanSlotsIsAnErrorWithBothNumbers(string settings, int tasks, bool usesGpus, int slots)
    {
        Parse(settings).CheckSlots(slots, tasks, usesGpus);
        SparkException error =
            Assert.Throws<SparkException>(() => Parse(settings).CheckSlots(slots + 1, tasks, usesGpus));

        Assert.StartsWith($"{slots + 1} workers must run at once, but Spark has slots for {slots}.", error.Message);
    }

    private static ClusterSettings Parse(string settings) => new(
        settings.Split(' ').Select(pair => pair.Split('=')).ToDictionary(pair => $"spark.{pair[0]}", pair => pair[1])
            .GetValueOrDefault);
}
