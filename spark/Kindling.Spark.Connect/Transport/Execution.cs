using Grpc.Core;
using Kindling.Spark.Connect.Protocol;
using static System.FormattableString;

namespace Kindling.Spark.Connect;

/// <summary>One run of a plan. It outlives its streams: Spark ends each after two minutes, and networks fail.</summary>
internal sealed class Execution(Connection connection, Plan plan)
{
    private readonly string _id = Guid.NewGuid().ToString();
    private readonly List<ExecutePlanResponse> _results = [];
    private readonly Retries _retries = new(connection);
    private string? _lastResponse;
    private long _rows;
    private SparkProgress? _progress;
    private long _lastChange;

    /// <summary>Whether to throw <see cref="TimeoutException"/> if Spark runs no task for too long.</summary>
    public bool NeedsSlots { get; init; }

    /// <summary>Runs the plan to its end, and gives its rows or its command's result.</summary>
    public IReadOnlyList<ExecutePlanResponse> Run(CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        ExecutePlanRequest request = Request();
        try
        {
            Follow(request, cancellationToken);
            return _results;
        }
        catch (Exception error) when (error is not SparkException)
        {
            // Closing the stream does not stop the job, which would keep its cores.
            connection.Farewell((service, call) => service.Interrupt(Interruption(), call));
            throw;
        }
        finally
        {
            connection.Farewell((service, call) => service.ReleaseExecute(Release(), call));
        }
    }

    private void Follow(ExecutePlanRequest request, CancellationToken cancellationToken)
    {
        for (bool isSent = false; ;)
        {
            CallOptions call = connection.Call(cancellationToken);
            bool isReattaching = isSent;
            isSent = true;
            try
            {
                using AsyncServerStreamingCall<ExecutePlanResponse> stream = isReattaching
                    ? connection.Service.ReattachExecute(Reattachment(), call)
                    : connection.Service.ExecutePlan(request, call);
                while (stream.ResponseStream.MoveNext(CancellationToken.None).GetAwaiter().GetResult())
                {
                    if (Accept(stream.ResponseStream.Current))
                    {
                        return;
                    }

                    cancellationToken.ThrowIfCancellationRequested();
                }
            }
            catch (RpcException error) when (isReattaching && _lastResponse is null && NeverArrived(error))
            {
                isSent = false;
            }
            catch (RpcException error)
            {
                _retries.WaitOrThrow(error, cancellationToken);
            }
        }
    }

    private static bool NeverArrived(RpcException error) =>
        error.Status.Detail.Contains("INVALID_HANDLE.OPERATION_NOT_FOUND", StringComparison.Ordinal);

    /// <returns>Whether the response is the last.</returns>
    private bool Accept(ExecutePlanResponse response)
    {
        connection.CheckSession(response.ServerSideSessionId);
        _lastResponse = response.ResponseId;
        _retries.Reset();
        if (response.ArrowBatch is { } batch)
        {
            if (batch.HasStartOffset && batch.StartOffset != _rows)
            {
                throw new SparkException(Invariant($"Spark sent rows from {batch.StartOffset}, after {_rows} rows."));
            }

            _rows += batch.RowCount;
        }

        if (response.ExecutionProgress is { } progress)
        {
            Watch(progress);
        }
        else if (response.KindCase != ExecutePlanResponse.KindOneofCase.None && response.ResultComplete is null)
        {
            _results.Add(response);
        }

        return response.ResultComplete is not null;
    }

    // Spark repeats its report every two seconds, even when nothing has changed, so no timer is needed.
    private void Watch(ExecutionProgress report)
    {
        SparkSessionOptions options = connection.Options;
        var progress = new SparkProgress(
            report.Stages.Sum(stage => Math.Min(stage.NumCompletedTasks, stage.NumTasks)),
            report.NumInflightTasks,
            report.Stages.Sum(stage => stage.NumTasks),
            report.Stages.Sum(stage => stage.InputBytesRead));
        if (progress != _progress)
        {
            (_progress, _lastChange) = (progress, options.Clock.GetTimestamp());
            options.Progress?.Report(progress);
        }
        else if (NeedsSlots && progress.RunningTasks == 0
            && options.Clock.GetElapsedTime(_lastChange) >= options.SchedulingTimeout)
        {
            throw new TimeoutException();
        }
    }

    private ExecutePlanRequest Request()
    {
        var request = new ExecutePlanRequest
        {
            SessionId = connection.SessionId,
            UserContext = connection.User,
            OperationId = _id,
            Plan = plan,
            RequestOptions = { new RequestOption { ReattachOptions = new() { Reattachable = true } } },
        };
        connection.CheckSize(request.CalculateSize());
        return request;
    }

    private ReattachExecuteRequest Reattachment()
    {
        ReattachExecuteRequest request =
            new() { SessionId = connection.SessionId, UserContext = connection.User, OperationId = _id };
        if (_lastResponse is not null)
        {
            request.LastResponseId = _lastResponse;
        }

        return request;
    }

    private InterruptRequest Interruption() => new()
    {
        SessionId = connection.SessionId,
        UserContext = connection.User,
        Scope = InterruptRequest.Types.Scope.Operation,
        OperationId = _id,
    };

    private ReleaseExecuteRequest Release() => new()
    {
        SessionId = connection.SessionId,
        UserContext = connection.User,
        OperationId = _id,
        ReleaseAll = new(),
    };
}
