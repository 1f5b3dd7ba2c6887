using System.Data;
using System.Net;
using System.Reflection;
using Apache.Arrow;
using Kindling;
using Kindling.Distributed;
using Microsoft.Data.Analysis;
using Microsoft.ML;

namespace Manual.Tests;

/// <summary>What the pages' <c>given</c> comments declare: a member for each name, with a capital letter.</summary>
public sealed class Given : IDisposable
{
    private const int BatchCount = 2;

    private readonly Stack<IDisposable> _owned = [];
    private Rendezvous? _rendezvous;
    private int _batchesFilled;

    public int Rows => HouseTable.Count;

    public int Columns => HouseTable.FeatureNames.Length;

    public float[] Values => HouseTable.Features;

    public float[] Table => Values;

    public float[] Labels => HouseTable.Labels;

    public float[] Row => Values[..Columns];

    public float[] Output => new float[Rows];

    public RecordBatch[] Batches => [Own(HouseTable.ToBatch()), Own(HouseTable.ToBatch())];

    public DMatrix Data => Own(HouseTable.ToMatrix());

    public DMatrix Test => Data;

    public DMatrix MyRows => Data;

    public BoosterOptions Options => new() { MaxDepth = 3 };

    public Booster Booster => Own(Booster.Train(Data, Options, rounds: 60));

    public string Path => "checkpoint.ubj";

    public Stream Stream => new MemoryStream();

    public string Host => $"{IPAddress.Loopback}";

    public int Port => Rendezvous.Port;

    public string Secret => Rendezvous.Secret;

    public int Rank => 0;

    public IDataView Houses => new MLContext().Data.LoadFromEnumerable(HouseTable.All);

    public IDataView TrainingRows => new MLContext().Data.LoadFromEnumerable(HouseTable.All[..(Rows / 2)]);

    public IDataView ValidationRows => new MLContext().Data.LoadFromEnumerable(HouseTable.All[(Rows / 2)..]);

    public DataFrame Frame => new(
        new SingleDataFrameColumn("Area", HouseTable.All.Select(house => house.Area)),
        new SingleDataFrameColumn("Price", HouseTable.All.Select(house => house.Price)));

    public IDbCommand Command => DispatchProxy.Create<IDbCommand, HouseQuery>();

    // A job of one worker.
    private Rendezvous Rendezvous => _rendezvous ??= Own(Rendezvous.Start(1, new IPEndPoint(IPAddress.Loopback, 0)));

    /// <summary>The buffers are always full. After the last batch it starts again, for another pass.</summary>
    public bool FillBuffers(out int rows)
    {
        rows = Rows;
        _batchesFilled = (_batchesFilled + 1) % (BatchCount + 1);
        return _batchesFilled > 0;
    }

    public void Dispose()
    {
        while (_owned.TryPop(out IDisposable? owned))
        {
            owned.Dispose();
        }
    }

    private T Own<T>(T disposable)
        where T : IDisposable
    {
        _owned.Push(disposable);
        return disposable;
    }

    /// <summary>A command that can only be executed, and then gives the houses.</summary>
    public class HouseQuery : DispatchProxy
    {
        protected override object Invoke(MethodInfo? targetMethod, object?[]? args)
        {
            Assert.Equal(nameof(IDbCommand.ExecuteReader), targetMethod?.Name);
            var table = new DataTable { Columns = { { "Area", typeof(float) }, { "Price", typeof(float) } } };
            foreach (House house in HouseTable.All)
            {
                table.Rows.Add(house.Area, house.Price);
            }

            return table.CreateDataReader();
        }
    }
}
