using Kindling.Spark.Executor;
using Kindling.Spark.Tasks;

try
{
    var relay = Relay.Open();
    var start = Start.Parse(relay.ReadLine());
    if (start.Task is JointTask joint)
    {
        Conversations.RunTogether(joint, start, relay);
    }
    else
    {
        Conversations.Score((ScoringTask)start.Task, start, relay);
    }
}
catch (Exception error)
{
    Relay.Fail(TaskLog.CauseOf(error));
}
