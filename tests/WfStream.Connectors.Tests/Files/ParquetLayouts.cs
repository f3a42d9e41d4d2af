using System.Buffers.Binary;
using ParquetSharp;
using ParquetSharp.Schema;

namespace WfStream.Connectors.Tests.Files;

/// <summary>Parquet files in forms that DuckDB reads but does not write.</summary>
internal static class ParquetLayouts
{
    public const int Rows = 40;

    /// <summary>A column x in which each row repeats twice. Every leaf holds 0.5, 1.5, 2.5 and so on.</summary>
    public static byte[] Repeated(
        string layout, Repetition outer, Compression codec = Compression.Snappy, bool hasV2Pages = false)
    {
        Node column = layout switch
        {
            "two-level list" => new GroupNode("x", outer, [Leaf("array", Repetition.Repeated)], LogicalType.List()),
            "three-level list" => new GroupNode("x", outer, [Group("list", Leaf("element"))], LogicalType.List()),
            "two-level list of records" => new GroupNode("x", outer, [Group("array", Leaf("p"), Leaf("q"))], LogicalType.List()),
            "two-level list of one-field records" => new GroupNode("x", outer, [Group("x_tuple", Leaf("p"))], LogicalType.List()),
            "map" => new GroupNode("x", outer, [Group("key_value", Leaf("key"), Leaf("value"))], LogicalType.Map()),
            _ => Leaf("x", Repetition.Repeated),
        };
        return Write<double>(column, codec, hasV2Pages, writer =>
        {
            var entries = Enumerable.Range(0, 2 * Rows).ToArray();
            var level = writer.ColumnDescriptor.MaxDefinitionLevel;
            writer.WriteBatch(
                entries.Length, [.. entries.Select(_ => level)], [.. entries.Select(i => (short)(i % 2))], [.. entries.Select(i => i + 0.5)]);
        });
    }

    /// <summary>A column x of 0, 0.25, 0.5 and so on.</summary>
    public static byte[] Float16()
    {
        var column = new PrimitiveNode("x", Repetition.Required, LogicalType.Float16(), PhysicalType.FixedLenByteArray, 2, fieldId: 7);
        return Write<FixedLenByteArray>(column, Compression.Snappy, hasV2Pages: false, writer =>
        {
            using var halves = writer.LogicalWriter<Half>();
            halves.WriteBatch([.. Enumerable.Range(0, Rows).Select(row => (Half)(row / 4.0))]);
        });
    }

    /// <summary>A column x of Spark's timestamps, the first of which is 2023-02-24T00:00:01Z. They go on past the year 9999.</summary>
    public static byte[] Int96()
    {
        var column = new PrimitiveNode("x", Repetition.Required, LogicalType.None(), PhysicalType.Int96);
        return Write<Int96>(column, Compression.Snappy, hasV2Pages: false, writer =>
            writer.WriteBatch([.. Enumerable.Range(0, Rows).Select(row => new Int96(1_000_000_000, 0, 2_460_000 + (row * 100_000)))]));
    }

    /// <summary>The file of <see cref="Float16"/>, with a logical type that no reader knows yet.</summary>
    public static byte[] WithUnknownType(byte[] float16)
    {
        var footer = float16.Length - 8 - BinaryPrimitives.ReadInt32LittleEndian(float16.AsSpan(^8));

        // The field id 7, the start of the logical type, and then its member 15, which becomes member 99.
        var at = footer + float16.AsSpan(footer).IndexOf<byte>([0x0e, 0x1c, 0xfc]) + 2;
        byte[] changed = [.. float16[..at], 0x0c, 0xc6, 0x01, .. float16[(at + 1)..]];
        BinaryPrimitives.WriteInt32LittleEndian(changed.AsSpan(^8), changed.Length - 8 - footer);
        return changed;
    }

    private static PrimitiveNode Leaf(string name, Repetition repetition = Repetition.Required) =>
        new(name, repetition, LogicalType.None(), PhysicalType.Double);

    private static GroupNode Group(string name, params Node[] members) => new(name, Repetition.Repeated, members);

    private static byte[] Write<T>(Node column, Compression codec, bool hasV2Pages, Action<ColumnWriter<T>> fill)
        where T : unmanaged
    {
        using var bytes = new MemoryStream();
        var pages = hasV2Pages ? ParquetDataPageVersion.V2 : ParquetDataPageVersion.V1;
        using var properties = new WriterPropertiesBuilder()
            .Compression(codec).DataPageVersion(pages).EnablePageChecksum().Build();
        using var schema = new GroupNode("schema", Repetition.Required, [Leaf("v"), column]);
        using var file = new ParquetFileWriter(bytes, schema, properties, new Dictionary<string, string> { ["origin"] = "pump hall" });
        using var group = file.AppendRowGroup();
        ((ColumnWriter<double>)group.NextColumn()).WriteBatch([.. Enumerable.Range(0, Rows).Select(row => 20 + Math.Sin(row))]);
        for (var leaf = 1; leaf < group.NumColumns; leaf++)
        {
            fill((ColumnWriter<T>)group.NextColumn());
        }

        file.Close();
        return bytes.ToArray();
    }
}
