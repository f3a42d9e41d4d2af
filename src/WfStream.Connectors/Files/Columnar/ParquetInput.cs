using System.Text.RegularExpressions;
using ParquetSharp;
using WfStream.Actors.Errors;

namespace WfStream.Connectors.Files.Columnar;

/// <summary>
/// An open Parquet file, which the reader of its rows and the writers of its copies share from their own threads.
/// The library is native, and would crash on what has been freed, so all use of it goes through <see cref="Use"/>.
/// </summary>
internal sealed partial class ParquetInput : IDisposable
{
    private readonly Lock gate = new();
    private readonly Stream stream;
    private readonly string name;
    private readonly Stack<IDisposable> owned = [];
    private bool isVerified;
    private bool isDisposed;

    public ParquetInput(Stream stream, string name)
    {
        this.stream = stream;
        this.name = name;
        Footer = Use(() => ParquetFooter.Read(stream));
        Reader = Use(() => Own(OpenReader(stream)));
        Leaves = Use(() => ParquetLeaf.AllOf(Reader.FileMetaData.Schema.GroupNode));
        GroupRows = Use(() => Enumerable.Range(0, Reader.FileMetaData.NumRowGroups).Select(RowsOf).ToList());
    }

    public ParquetFooter Footer { get; }

    public ParquetFileReader Reader { get; }

    public IReadOnlyList<ParquetLeaf> Leaves { get; }

    /// <summary>How many rows each row group has.</summary>
    public IReadOnlyList<long> GroupRows { get; }

    /// <summary>An error's message, without the name of the C++ exception that the library wraps it in.</summary>
    public static string CauseOf(Exception error) =>
        (LibraryMessage().Match(error.Message) is { Success: true } quoted ? quoted.Groups[1].Value : error.Message)
            .TrimEnd('.', '\n');

    /// <summary>Runs work that calls the library, which reports a damaged file with any kind of exception.</summary>
    public T Use<T>(Func<T> work)
    {
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(isDisposed, this);
            try
            {
                return work();
            }
            catch (Exception error) when (error is DllNotFoundException || error.InnerException is DllNotFoundException)
            {
                throw new StageException(
                    $"{name} is Parquet, and the library that reads it does not load here. It needs Windows, macOS, or Linux "
                    + "with glibc and libstdc++, on x64 or Arm64. In place of Alpine, use an image with glibc, "
                    + "or convert the file to CSV or JSON Lines.",
                    error);
            }
            catch (Exception error) when (error is not (StageException or OutOfMemoryException))
            {
                throw new StageException($"{name} cannot be read as Parquet: {CauseOf(error)}.", error);
            }
        }
    }

    /// <summary>Decodes the whole file once, so that a damaged one is refused before a byte of a copy is written.</summary>
    public void Verify() => isVerified = isVerified || Use(() =>
    {
        foreach (var (index, rows) in GroupRows.Index().Where(group => group.Item > 0))
        {
            using var group = Reader.RowGroup(index);
            foreach (var (column, leaf) in Leaves.Index())
            {
                using var cursor = ColumnCursor.Over(group.Column(column), leaf);
                cursor.Verify(rows);
            }
        }

        return true;
    });

    /// <summary>Has something disposed of with the file, and before all that was owned earlier.</summary>
    public T Own<T>(T resource)
        where T : IDisposable
    {
        lock (gate)
        {
            owned.Push(resource);
            return resource;
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            isDisposed = true;
            while (owned.TryPop(out var resource))
            {
                resource.Dispose();
            }

            stream.Dispose();
        }
    }

    private static ParquetFileReader OpenReader(Stream stream)
    {
        using var properties = ReaderProperties.GetDefaultReaderProperties();

        // Otherwise each column of a row group is read whole.
        properties.EnableBufferedStream();

        // Otherwise a damaged page would be copied into a file that looks sound.
        properties.EnablePageChecksumVerification();
        return new ParquetFileReader(stream, properties, leaveOpen: true);
    }

    [GeneratedRegex(@"\(message: '(.*)'\)$", RegexOptions.Singleline)]
    private static partial Regex LibraryMessage();

    private long RowsOf(int index)
    {
        using var group = Reader.RowGroup(index);
        var rows = group.MetaData.NumRows;
        return rows == 0 || (rows > 0 && Leaves.Count > 0) ? rows : throw new InvalidDataException("its footer is damaged");
    }
}
