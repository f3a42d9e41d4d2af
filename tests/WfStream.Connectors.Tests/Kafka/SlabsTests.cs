using System.Runtime.InteropServices;
using WfStream.Actors.Sources;
using WfStream.Connectors.Kafka.Instance;
using WfStream.Connectors.Kafka.Sink;

namespace WfStream.Connectors.Tests.Kafka;

public sealed class SlabsTests
{
    [Fact]
    public void Packed_records_are_published_as_they_came_whatever_their_sizes()
    {
        var random = new Random(1);
        int?[] lengths = [null, 0, 1, 150, 4095, 4096, 4097, 70_000];
        foreach (int count in new[] { 0, 1, 2, 500 })
        {
            byte[]?[] values = [.. Enumerable.Range(0, count).Select(_ => lengths[random.Next(lengths.Length)] is { } length ? Bytes(length) : null)];
            InputRecord[] records = [.. values.Select((value, i) => new InputRecord(i, Bytes(3), value, i + 1, new object(), IsTombstone: value is null))];

            var packed = Slabs.Pack(records);

            Assert.Equal(values, packed.Select(record => RecordMessages.Carrying(new("t", 0), record, null).Value));
            Assert.Equal(records.Select(record => record with { Value = default }), packed.Select(record => record with { Value = default }));
        }

        byte[] Bytes(int length) => random.GetItems<byte>([1, 2, 3, 255], length);
    }

    [Fact]
    public void Small_values_share_a_few_arrays_with_no_room_to_spare_and_none_is_a_large_object()
    {
        var packed = Slabs.Pack([.. Enumerable.Range(0, 500).Select(i => new InputRecord(i, null, new byte[256]))]);

        var arrays = packed.Select(record => MemoryMarshal.TryGetArray(record.Value, out var segment) ? segment.Array! : []).Distinct();

        Assert.Equal([65_536, (500 * 256) - 65_536], arrays.Select(array => array.Length));
    }
}
