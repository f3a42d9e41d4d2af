using System.Runtime.InteropServices;
using ParquetSharp;
using ParquetSharp.Schema;
using WfStream.Actors.Errors;
using WfStream.Actors.Rules;
using WfStream.Actors.Sources;
using WfStream.Connectors.Files.Access;

namespace WfStream.Connectors.Files.Columnar;

/// <summary>
/// Writes some of a Parquet file's rows. Once a row group has all its verdicts, it reads that group again and copies
/// the stored values, so nothing is converted and only a page of it is in memory at a time.
/// </summary>
internal sealed class ParquetCopy : IRecordWriter, IDisposable
{
    private readonly ParquetInput input;
    private readonly ParquetOutput output;
    private readonly ParquetFileWriter writer;
    private readonly List<bool> selected = [];
    private readonly Dictionary<int, IReadOnlyList<string>> blanked = [];
    private int group;

    public ParquetCopy(ParquetInput input, Stream destination)
    {
        this.input = input;
        output = new ParquetOutput(destination);
        writer = Writing(() =>
        {
            using var builder = new WriterPropertiesBuilder().Compression(Codec());
            using var schema = (GroupNode)Rebuild(input.Reader.FileMetaData.Schema.GroupNode, builder, isRoot: true);
            using var properties = builder.Build();
            return new ParquetFileWriter(output, schema, properties, leaveOpen: true);
        });
    }

    public void WriteBlanked(in InputRecord record, BlankedRecord copy)
    {
        blanked[selected.Count] = copy.Fields;
        Write(record, isSelected: true);
    }

    public void Write(in InputRecord record, bool isSelected)
    {
        while (input.GroupRows[group] == 0)
        {
            group++;
        }

        selected.Add(isSelected);
        if (selected.Count == input.GroupRows[group])
        {
            _ = selected.Contains(true) && Writing(CopyGroup);
            selected.Clear();
            blanked.Clear();
            group++;
        }
    }

    // A reader can do nothing with part of a Parquet file.
    public void Flush()
    {
    }

    public void Complete()
    {
        var ending = Writing(() => output.Capture(writer.Close));
        input.Footer.WriteInto(ending, output);
    }

    // The library ends a file when it is freed, which would make the output of a failed run look whole.
    public void Dispose() => output.Capture(writer.Dispose);

    // The library needs the levels of each column, and its type so as to order its statistics. The rest is in the footer.
    private static Node Rebuild(Node node, WriterPropertiesBuilder properties, bool isRoot = false)
    {
        if (node is GroupNode group)
        {
            var members = Array.ConvertAll(group.Fields, member => Rebuild(member, properties));
            return new GroupNode(node.Name, isRoot ? Repetition.Required : node.Repetition, members);
        }

        var leaf = (PrimitiveNode)node;
        using var known = ParquetLeaf.KnownTypeOf(leaf);
        if (known is null)
        {
            properties.DisableStatistics(leaf.Path);
        }

        return new PrimitiveNode(leaf.Name, leaf.Repetition, known ?? LogicalType.None(), leaf.PhysicalType, leaf.TypeLength);
    }

    // Every reader knows Snappy, and whatever reads the input knows its codec. The other codecs are slow or disputed.
    private Compression Codec()
    {
        if (input.GroupRows.Count == 0 || input.Leaves.Count == 0)
        {
            return Compression.Snappy;
        }

        using var first = input.Reader.RowGroup(0);
        using var chunk = first.MetaData.GetColumnChunkMetaData(0);
        return chunk.Compression == Compression.Zstd ? Compression.Zstd : Compression.Snappy;
    }

    private bool CopyGroup()
    {
        using var source = input.Reader.RowGroup(group);
        using var copy = writer.AppendRowGroup();
        foreach (var (index, leaf) in input.Leaves.Index())
        {
            using var cursor = ColumnCursor.Over(source.Column(index), leaf);
            using var column = copy.NextColumn();
            cursor.CopyTo(column, CollectionsMarshal.AsSpan(selected), blanked);
        }

        copy.Close();
        return true;
    }

    private T Writing<T>(Func<T> work)
    {
        try
        {
            return input.Use(work);
        }
        catch (StageException) when (output.Failure is { } failure)
        {
            throw new IOException(failure.Message, failure);
        }
    }
}
