using ParquetSharp;

namespace WfStream.Connectors.Files.Columnar;

/// <summary>
/// Walks one column of one row group as Parquet stores it: physical values, and the levels that place them in rows.
/// An entry is a value, or the mark of a null or of an empty list.
/// </summary>
internal abstract class ColumnCursor : IDisposable
{
    public abstract bool IsAtEnd { get; }

    /// <summary>The cursor owns the reader.</summary>
    public static ColumnCursor Over(ColumnReader reader, ParquetLeaf leaf) => reader.Apply(new Factory(leaf));

    /// <summary>Decodes every page, and throws unless they are sound and hold this many rows.</summary>
    public abstract void Verify(long rows);

    /// <summary>Writes the next row's value, which is an array if the column repeats.</summary>
    public abstract void WriteNext(ParquetRow row);

    /// <summary>Copies the entries of the selected rows, which keeps any type and nesting without interpreting it.</summary>
    /// <param name="writer">The same column of the copy.</param>
    /// <param name="selected">For each row, whether it is copied.</param>
    /// <param name="blanked">The paths of the values that become null, by their rows.</param>
    public abstract void CopyTo(
        ColumnWriter writer, ReadOnlySpan<bool> selected, IReadOnlyDictionary<int, IReadOnlyList<string>> blanked);

    public abstract void Dispose();

    private sealed class Factory(ParquetLeaf leaf) : IColumnReaderVisitor<ColumnCursor>
    {
        public ColumnCursor OnColumnReader<T>(ColumnReader<T> columnReader)
            where T : unmanaged => new Of<T>(columnReader, leaf);
    }

    private sealed class Of<T>(ColumnReader<T> reader, ParquetLeaf leaf) : ColumnCursor
        where T : unmanaged
    {
        private const int BatchEntries = 512;

        private readonly short definedLevel = reader.ColumnDescriptor.MaxDefinitionLevel;
        private readonly bool repeats = reader.ColumnDescriptor.MaxRepetitionLevel > 0;

        // The reader leaves at 0 the levels that a column does not have. Byte arrays point into its current page.
        private readonly short[] definitions = new short[BatchEntries];
        private readonly short[] repetitions = new short[BatchEntries];
        private readonly T[] values = new T[BatchEntries];
        private int entries;
        private int nextEntry;
        private int nextValue;

        public override bool IsAtEnd => nextEntry == entries && !ReadBatch();

        private bool HasValue => definitions[nextEntry] == definedLevel;

        private bool ContinuesRow => !IsAtEnd && repetitions[nextEntry] != 0;

        public override void Verify(long rows)
        {
            var startsInsideRow = ContinuesRow;
            for (; !IsAtEnd; nextEntry = entries)
            {
                rows -= repetitions.AsSpan(0, entries).Count((short)0);
            }

            if (startsInsideRow || rows != 0)
            {
                throw WrongRows();
            }
        }

        public override void WriteNext(ParquetRow row)
        {
            if (IsAtEnd || ContinuesRow)
            {
                throw WrongRows();
            }

            if (!repeats)
            {
                WriteEntry(row);
                return;
            }

            var startsWithNull = !HasValue;
            nextEntry += startsWithNull ? 1 : 0;
            if (startsWithNull && !ContinuesRow)
            {
                row.Json.WriteNullValue();
                return;
            }

            row.Json.WriteStartArray();
            if (startsWithNull)
            {
                row.Json.WriteNullValue();
            }

            do
            {
                WriteEntry(row);
            }
            while (ContinuesRow);
            row.Json.WriteEndArray();
        }

        public override void CopyTo(
            ColumnWriter writer, ReadOnlySpan<bool> selected, IReadOnlyDictionary<int, IReadOnlyList<string>> blanked)
        {
            for (int row = -1, element = 0; ReadBatch();)
            {
                int keptEntries = 0, keptValues = 0;
                for (; nextEntry < entries; nextEntry++)
                {
                    var hasValue = HasValue;
                    (row, element) = repetitions[nextEntry] == 0 ? (row + 1, 0) : (row, element + 1);
                    var isBlanked = hasValue && blanked.Count > 0 && blanked.TryGetValue(row, out var paths)
                        && paths.Contains(repeats ? $"{leaf.Path}[{element}]" : leaf.Path);
                    if (selected[row])
                    {
                        definitions[keptEntries] = (short)(definitions[nextEntry] - (isBlanked ? 1 : 0));
                        repetitions[keptEntries++] = repetitions[nextEntry];
                    }

                    if (selected[row] && hasValue && !isBlanked)
                    {
                        values[keptValues++] = values[nextValue];
                    }

                    nextValue += hasValue ? 1 : 0;
                }

                if (keptEntries > 0)
                {
                    ((ColumnWriter<T>)writer).WriteBatch(keptEntries, definitions, repetitions, values);
                }
            }
        }

        public override void Dispose() => reader.Dispose();

        private InvalidDataException WrongRows() =>
            new($"its column {leaf.Path} does not have the rows that its footer states");

        private bool ReadBatch()
        {
            long valuesRead = 0;
            try
            {
                entries = reader.HasNext
                    ? (int)reader.ReadBatch(BatchEntries, definitions, repetitions, values, out valuesRead)
                    : 0;
            }
            catch (ParquetException error)
            {
                throw new InvalidDataException(
                    $"a page of its column {leaf.Path} is damaged or unreadable ({ParquetInput.CauseOf(error)})", error);
            }

            (nextEntry, nextValue) = (0, 0);

            // With fewer values than the levels promise, a stale pointer would be taken for one.
            return definitions.AsSpan(0, entries).Count(definedLevel) == valuesRead
                ? entries > 0
                : throw new InvalidDataException($"a page of its column {leaf.Path} lacks values");
        }

        private void WriteEntry(ParquetRow row)
        {
            var hasValue = HasValue;
            if (!row.IsTooLarge && hasValue)
            {
                row.Write(values[nextValue], leaf);
            }
            else if (!row.IsTooLarge)
            {
                row.Json.WriteNullValue();
            }

            nextEntry++;
            nextValue += hasValue ? 1 : 0;
        }
    }
}
