using System.Runtime.InteropServices;
using Kindling.Benchmarks.Libraries;
using Kindling.Benchmarks.Workloads;
using Kindling.Testing;

namespace Kindling.Benchmarks.Prediction;

/// <summary>The file of a model that Kindling trained, and rows that it did not see.</summary>
/// <param name="Model">The file.</param>
/// <param name="HeldOut">The rows to time.</param>
/// <param name="Agreed">The same with unseen categories made missing, on which the libraries must agree.</param>
internal sealed record Subject(byte[] Model, Rows HeldOut, Rows Agreed)
{
    /// <summary>Trains on a workload, unless the file <paramref name="cache"/> holds an earlier result.</summary>
    public static Subject Of(Workload workload, int? trainingRows, string? cache)
    {
        if (File.Exists(cache))
        {
            return Read(cache);
        }

        (Rows training, Rows heldOut) = workload.Load(trainingRows);
        using DMatrix matrix = training.ToKindling();
        using Booster booster = Booster.Train(matrix, BoosterOptions.Parse([.. workload.Parameters]), workload.Rounds);
        var subject = new Subject(booster.ToBytes(), heldOut, WithoutUnseenCategories(heldOut, training));
        if (cache is not null)
        {
            subject.Write(cache);
        }

        return subject;
    }

    /// <summary>Fails unless two libraries agree, to within the rounding of the largest answer.</summary>
    public static void CheckAgreement(float[] ours, float[] theirs, double tolerance)
    {
        double difference = ours.Zip(theirs, (our, their) => Math.Abs(our - their)).Max();
        if (ours.Length != theirs.Length || !(difference <= tolerance * theirs.Max(Math.Abs)))
        {
            throw new InvalidOperationException(
                $"Kindling's {ours.Length} answers differ from XGBoost's {theirs.Length} by up to {difference}.");
        }
    }

    public Booster LoadInKindling() => Booster.Load(new MemoryStream(Model));

    public XGBoostBooster LoadInXGBoost(int threads)
    {
        XGBoostBooster booster = XGBoostBooster.Load(Model);
        booster.Set("nthread", $"{threads}");
        return booster;
    }

    // Kindling takes a category that training did not see as missing, and XGBoost as one that no split names.
    private static Rows WithoutUnseenCategories(Rows rows, Rows training)
    {
        float[] values = [.. rows.Values];
        foreach (int column in rows.Categorical)
        {
            HashSet<float> seen = [.. training.Values.Where((_, cell) => cell % rows.ColumnCount == column)];
            for (int cell = column; cell < values.Length; cell += rows.ColumnCount)
            {
                values[cell] = seen.Contains(values[cell]) ? values[cell] : float.NaN;
            }
        }

        return rows with { Values = values };
    }

    private static Subject Read(string path)
    {
        using var reader = new BinaryReader(File.OpenRead(path));
        byte[] model = Next<byte>();
        var heldOut = new Rows(Next<float>(), Next<float>(), reader.ReadInt32())
        {
            Categorical = Next<int>(),
            ColumnIndices = Next<int>(),
            RowOffsets = Next<long>() is [_, ..] offsets ? offsets : null,
        };
        return new Subject(model, heldOut, heldOut with { Values = Next<float>() });

        T[] Next<T>()
            where T : unmanaged
        {
            var items = new T[reader.ReadInt32()];
            reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(items.AsSpan()));
            return items;
        }
    }

    private void Write(string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        using var writer = new BinaryWriter(File.Create(path));
        Add(Model);
        Add(HeldOut.Values);
        Add(HeldOut.Labels);
        writer.Write(HeldOut.ColumnCount);
        Add(HeldOut.Categorical);
        Add(HeldOut.ColumnIndices);
        Add(HeldOut.RowOffsets ?? []);
        Add(Agreed.Values);

        void Add<T>(T[] items)
            where T : unmanaged
        {
            writer.Write(items.Length);
            writer.Write(MemoryMarshal.AsBytes(items.AsSpan()));
        }
    }
}
