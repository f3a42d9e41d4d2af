using System.Buffers;
using System.Text.Json;
using WfStream.Actors.Sources;
using WfStream.Connectors.Files.Access;
using WfStream.Connectors.Formats;
using WfStream.Connectors.Formats.Json;

namespace WfStream.Connectors.Files.Columnar;

/// <summary>A Parquet file. A row has no bytes of its own, so its record is the row as JSON, with a key for each column.</summary>
internal sealed class ParquetFile : IRecordFile
{
    private const int BatchBytes = 60 * 1024;

    private readonly ParquetInput input;
    private readonly RecordLimits limits;
    private readonly JsonEncodedText[] keys;
    private readonly long totalRows;
    private readonly ParquetRow row;
    private readonly ArrayBufferWriter<byte> batch = new();
    private readonly Cursors cursors;
    private int nextGroup;
    private long groupEnd;
    private long offset;

    private ParquetFile(Stream stream, string name, RecordLimits limits)
    {
        this.limits = limits;
        input = new ParquetInput(stream, name);
        row = input.Own(new ParquetRow(limits.MaxBytes));
        cursors = input.Own(new Cursors());
        keys = input.Use(() => input.Leaves.Select(leaf => JsonEncodedText.Encode(leaf.Path)).ToArray());
        totalRows = input.Use(input.GroupRows.Sum);

        var declaration = new Declaration();
        foreach (var leaf in input.Leaves)
        {
            // Only a stored value can be blanked, and not a whole list.
            var value = new Declaration(leaf.Declared) { IsRequired = !leaf.IsOptional };
            declaration.Members[leaf.Path] =
                new Declaration(leaf.Declared) { Element = value, IsRequired = !leaf.IsOptional || leaf.Repeats };
        }

        Format = new JsonFormat(limits, declaration);
    }

    public string Description => "Parquet";

    public IRecordFormat Format { get; }

    public double? Progress => (double)offset / Math.Max(1, totalRows);

    /// <summary>Parquet is read from its end, so what comes through a pipe is first copied to a temporary file.</summary>
    public static ParquetFile Open(Stream content, string name, RecordLimits limits)
    {
        if (content.CanSeek)
        {
            return new ParquetFile(content, name, limits);
        }

        var copy = new FileStream(
            Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.None, 4096, FileOptions.DeleteOnClose);
        try
        {
            content.CopyTo(copy);
            content.Dispose();
            return new ParquetFile(copy, name, limits);
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }

    public int Read(Span<InputRecord> records)
    {
        var most = records.Length;
        var first = offset;
        var rows = input.Use(() => ReadRows(most));
        var bytes = batch.WrittenSpan.ToArray();
        foreach (var (index, place) in rows.Index())
        {
            records[index] = place is { } range
                ? new InputRecord(first + index, null, bytes.AsMemory(range))
                : new InputRecord(first + index, null, default, Origin: limits.TooLarge);
        }

        return rows.Count;
    }

    public IRecordWriter NewWriter(Stream output, bool keepsFiller)
    {
        input.Verify();
        return input.Own(new ParquetCopy(input, output));
    }

    public void Dispose() => input.Dispose();

    /// <summary>Where each row lies in the batch, or null for one that is too large.</summary>
    private List<Range?> ReadRows(int most)
    {
        batch.ResetWrittenCount();
        List<Range?> rows = [];
        while (rows.Count < most && batch.WrittenCount < BatchBytes && offset < totalRows)
        {
            while (offset == groupEnd)
            {
                OpenGroup(nextGroup++);
            }

            rows.Add(ReadRow());
            if (++offset == groupEnd && cursors.FindIndex(cursor => !cursor.IsAtEnd) is >= 0 and var column)
            {
                throw new InvalidDataException($"its column {input.Leaves[column].Path} has more rows than its footer states");
            }
        }

        return rows;
    }

    private void OpenGroup(int index)
    {
        cursors.Dispose();
        groupEnd += input.GroupRows[index];
        if (input.GroupRows[index] > 0)
        {
            using var group = input.Reader.RowGroup(index);
            foreach (var (column, leaf) in input.Leaves.Index())
            {
                cursors.Add(ColumnCursor.Over(group.Column(column), leaf));
            }
        }
    }

    private Range? ReadRow()
    {
        row.Begin();
        for (var column = 0; column < keys.Length; column++)
        {
            row.Json.WritePropertyName(keys[column]);
            cursors[column].WriteNext(row);
        }

        if (row.IsTooLarge)
        {
            return null;
        }

        var start = batch.WrittenCount;
        batch.Write(row.End());
        return start..batch.WrittenCount;
    }

    /// <summary>A cursor for each column of the current row group.</summary>
    private sealed class Cursors : List<ColumnCursor>, IDisposable
    {
        public void Dispose()
        {
            ForEach(cursor => cursor.Dispose());
            Clear();
        }
    }
}
