using WfStream.Actors.Rules;
using WfStream.Actors.Sources;
using WfStream.Connectors.Formats;

namespace WfStream.Connectors.Files.Access;

/// <summary>An open file of records, read once from start to end.</summary>
internal interface IRecordFile : IDisposable
{
    /// <summary>What the file turned out to be, in a few words, so that a wrong guess is seen.</summary>
    string Description { get; }

    IRecordFormat Format { get; }

    /// <summary>The share of it that has been read, or null if its length is not known.</summary>
    double? Progress { get; }

    /// <summary>Reads the records that are at hand, and blocks only while there are none. It returns 0 at the end.</summary>
    int Read(Span<InputRecord> records);

    /// <summary>Makes a writer of files in the same form.</summary>
    /// <param name="output">Where it writes.</param>
    /// <param name="keepsFiller">Whether it also gets the lines that are not records, such as blank ones.</param>
    IRecordWriter NewWriter(Stream output, bool keepsFiller);
}

/// <summary>Writes some of a file's records as they came.</summary>
internal interface IRecordWriter
{
    /// <summary>Takes every record of the file in order, and writes those that are selected.</summary>
    void Write(in InputRecord record, bool isSelected);

    /// <summary>Takes the next record, and writes its blanked copy in its place.</summary>
    void WriteBlanked(in InputRecord record, BlankedRecord copy) =>
        Write(record with { Value = copy.Value }, isSelected: true);

    /// <summary>Passes on what it has written so far, for a reader at the other end of a pipe.</summary>
    void Flush();

    /// <summary>Ends the file, once the input has been read to its end.</summary>
    void Complete();
}
