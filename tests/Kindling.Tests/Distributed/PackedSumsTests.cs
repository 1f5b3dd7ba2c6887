using Kindling.Distributed;

namespace Kindling.Tests.Distributed;

public sealed class PackedSumsTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(64)]
    [InlineData(65)]
    [InlineData(1000)]
    public void SumsOfEveryWidthAreAddedExactly(int count)
    {
        var random = new Random(count);
        for (int shift = 0; shift < 64; shift++)
        {
            long[] choices = [0, long.MinValue >> shift, long.MaxValue >> shift, random.NextInt64() >> shift];
            long[] sums = random.GetItems(choices, count);
            long[] totals = [.. Enumerable.Repeat(7L, count)];

            PackAndAdd(sums, totals);

            Assert.Equal(sums.Select(sum => unchecked(sum + 7)), totals);
        }
    }

    [Theory]
    [InlineData(0, 9)]
    [InlineData(-128, 9 + 64)]
    [InlineData(128, 9 + 128)]
    [InlineData(long.MinValue, 9 + 512)]
    public void AGroupTakesOnlyTheBytesThatItNeeds(long sum, long length) =>
        Assert.Equal(length, PackAndAdd([.. Enumerable.Repeat(sum, 64)], new long[64]));

    private static unsafe long PackAndAdd(long[] sums, long[] totals)
    {
        long[] room = new long[PackedSums.Capacity(sums.Length) + 1];
        fixed (long* start = room)
        {
            byte* end = PackedSums.Pack(sums, (byte*)start);
            Assert.True(PackedSums.Add((byte*)start, totals) == end);
            Assert.Equal(0, room[^1]);
            return end - (byte*)start;
        }
    }
}
