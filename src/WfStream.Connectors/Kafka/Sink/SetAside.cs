using System.IO.Compression;
using Confluent.Kafka;
using WfStream.Actors.Errors;
using WfStream.Actors.Sources;
using WfStream.Actors.Windows;
using WfStream.Connectors.Kafka.Clients;
using WfStream.Connectors.Kafka.Topics;

namespace WfStream.Connectors.Kafka.Sink;

/// <summary>
/// Saves in a folder the records that their output will not take. A topic's properties tell which keys and timestamps it
/// refuses. Its size limit counts compressed bytes, so a large record is tried first, and set aside after a refusal.
/// </summary>
internal sealed class SetAside(string folder)
{
    private readonly List<(int Partition, InputRecord Record, int Limit)> suspects = [];
    private readonly HashSet<(int Partition, long Offset)> tooLarge = [];

    public string Folder => folder;

    /// <summary>Makes sure that the folder can be written, before any record depends on it.</summary>
    public void Open() => Guarded(() =>
    {
        Directory.CreateDirectory(folder);
        File.Create(Path.Combine(folder, Path.GetRandomFileName()), 1, FileOptions.DeleteOnClose).Dispose();
    });

    /// <summary>Saves the record if the topic would refuse it, and then says why.</summary>
    /// <param name="window">The record's window.</param>
    /// <param name="record">The record.</param>
    /// <param name="topic">Where it should go.</param>
    /// <param name="isMessage">Whether it goes as a message of its own, and so with its key and timestamp.</param>
    public string? Take(Window window, in InputRecord record, OutputTopic topic, bool isMessage)
    {
        long ahead = record.Timestamp == 0 ? 0 : record.Timestamp - DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
        bool isTimed = isMessage && topic.Config.KeepsTimestamps;
        string? why = tooLarge.Contains((window.Partition.Number, record.Offset)) ? "too large"
            : isMessage && record.Key is null && topic.Config.IsCompacted ? "without a key"
            : isTimed && ahead > topic.Config.Number(TopicConfig.MostAhead) ? "too far in the future"
            : isTimed && -ahead > topic.Config.Number(TopicConfig.MostBehind) ? "too old"
            : null;
        if (why is not null)
        {
            Save(window, record);
        }

        return why;
    }

    /// <summary>Notes a record that is over its topic's limit before compression.</summary>
    public void Suspect(Window window, in InputRecord record, OutputTopic topic) =>
        suspects.Add((window.Partition.Number, record, topic.MaxBytes));

    public void ClearSuspects() => suspects.Clear();

    /// <summary>
    /// After a refusal, says whether a record has been found to blame. The broker does not name it, so it is each that is
    /// too large even when compressed, or else the one that comes nearest to that.
    /// </summary>
    public bool Blame(Error refusal)
    {
        if (refusal.Code is not (ErrorCode.MsgSizeTooLarge or ErrorCode.RecordListTooLarge) || suspects.Count == 0)
        {
            return false;
        }

        var loads = suspects.ConvertAll(each =>
            (each.Partition, each.Record.Offset, Load: (double)CompressedSize(each.Record) / each.Limit));
        double least = Math.Min(1, loads.Max(each => each.Load));
        tooLarge.UnionWith(loads.Where(each => each.Load >= least).Select(each => (each.Partition, each.Offset)));
        return true;
    }

    private static long CompressedSize(InputRecord record)
    {
        using var compressed = new MemoryStream();
        using (var deflate = new DeflateStream(compressed, CompressionLevel.Fastest, leaveOpen: true))
        {
            deflate.Write(record.Key);
            deflate.Write(record.Value.Span);
        }

        return compressed.Length + Outgoing.SizeOf(record.Origin as Headers);
    }

    /// <summary>
    /// The file is whole and on the disk before the record's offset is committed. A second try replaces it.
    /// </summary>
    private void Save(Window window, InputRecord record) => Guarded(() =>
    {
        var document = new WindowDocument(window.Id, window.Partition, record.Offset, record.Offset);
        document.Add(record, reason: null);
        string path = Path.Combine(folder, $"{window.Partition}-{record.Offset}.json");
        string draft = $"{path}.{Path.GetRandomFileName()}";
        using (var file = File.Create(draft))
        {
            file.Write(document.Whole());
            file.Flush(flushToDisk: true);
        }

        File.Move(draft, path, overwrite: true);
    });

    private void Guarded(Action write)
    {
        try
        {
            write();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new StageException($"Cannot write to {folder}, the folder of --set-aside: {failure.Message}", failure);
        }
    }
}
