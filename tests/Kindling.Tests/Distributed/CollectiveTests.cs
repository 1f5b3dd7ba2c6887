using Kindling.Interop;

namespace Kindling.Tests.Distributed;

public sealed class CollectiveTests
{
    public static TheoryData<int> Counts => [1, 2, 3, 4, 5, 7, 11];

    [Theory]
    [MemberData(nameof(Counts))]
    public Task AllreduceGivesEveryWorkerTheReduction(int count) => Job.Run(count, worker =>
    {
        static long Value(int rank, int index) =>
            (long)((ulong)((rank * 1_000_003L) + index + 1) * 0x9E3779B97F4A7C15) >> 8;

        // Around a packet's head, and both sides of the change of algorithm.
        foreach (int length in (int[])[0, 1, 3, 2045, 2046, 2047, 8192, 8193, 30_011])
        {
            foreach (KindlingReduction reduction in Enum.GetValues<KindlingReduction>())
            {
                long[] values = [.. Enumerable.Range(0, length).Select(index => Value(worker.Rank, index))];
                worker.Allreduce(values, reduction);
                Func<IEnumerable<long>, long> reduce = reduction switch
                {
                    KindlingReduction.Sum => Enumerable.Sum,
                    KindlingReduction.Maximum => Enumerable.Max,
                    _ => Enumerable.Min,
                };
                Assert.True(values.SequenceEqual(Enumerable.Range(0, length).Select(index =>
                    reduce(Enumerable.Range(0, count).Select(rank => Value(rank, index))))));
            }
        }

        return true;
    });

    [Theory]
    [MemberData(nameof(Counts))]
    public unsafe Task ReduceScatterGivesEachWorkerTheSumsOfItsUnevenPart(int count) => Job.Run(count, worker =>
    {
        for (int seed = 0; seed < 8; seed++)
        {
            var random = new Random(seed);
            long[] offsets = new long[count + 1];
            for (int rank = 0; rank < count; rank++)
            {
                offsets[rank + 1] = offsets[rank] + (random.Next(2) * random.Next(seed * 3000));
            }

            long[] values = [.. Enumerable.Range(0, (int)offsets[count]).Select(index => index * (worker.Rank + 1L))];
            fixed (long* start = values)
            {
                worker.Collectives.ReduceScatter(start, offsets);
            }

            for (long index = offsets[worker.Rank]; index < offsets[worker.Rank + 1]; index++)
            {
                Assert.Equal(index * count * (count + 1) / 2, values[index]);
            }
        }

        return true;
    });

    [Theory]
    [MemberData(nameof(Counts))]
    public Task AllgatherKeepsUnevenAndEmptyPartsInRankOrder(int count) => Job.Run(count, worker =>
    {
        for (int seed = 0; seed < 8; seed++)
        {
            var random = new Random(seed);
            byte[][] parts =
                [.. Enumerable.Range(0, count).Select(_ => new byte[random.Next(2) * random.Next(seed * 9000)])];
            Array.ForEach(parts, random.NextBytes);
            Assert.All(
                worker.Allgather(parts[worker.Rank]),
                (part, rank) => Assert.True(parts[rank].AsSpan().SequenceEqual(part)));
        }

        return true;
    });

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(5)]
    public Task ABufferFarLargerThanASocketsSendsTheLeastPossible(int count) => Job.Run(count, worker =>
    {
        long[] values = new long[2_500_000];
        Array.Fill(values, worker.Rank + 1);
        worker.Allreduce(values, KindlingReduction.Sum);

        Assert.Equal(-1, values.AsSpan().IndexOfAnyExcept(count * (count + 1) / 2));
        Assert.InRange(worker.BytesSent / (2.0 * sizeof(long) * values.Length * (count - 1) / count), 0.999, 1.001);
        return true;
    });

    [Fact]
    public async Task WorkersThatMakeDifferentCallsAreTold() => Assert.All(
        await Job.Fail(2, worker => worker.Allreduce(new long[1 + worker.Rank], KindlingReduction.Sum)),
        error => Job.AssertCause(error, null, "out of step"));
}
