using WfStream.Actors.Rules;
using WfStream.Actors.Sinks;
using WfStream.Connectors.Files.Access;

namespace WfStream.Connectors.Files.Output;

/// <summary>A sink that writes one file.</summary>
internal interface IFileSink
{
    void Write(CleanedWindow window);

    /// <summary>Ends the file, after the last window.</summary>
    void Complete()
    {
    }
}

/// <summary>Which records an output holds.</summary>
internal enum Selection
{
    Kept,
    Rejected,
    All,
}

/// <summary>Writes the kept or the rejected records, as they came. A blanked copy is among the kept.</summary>
internal sealed class RecordSink(IRecordWriter writer, Selection selection) : IFileSink
{
    public void Write(CleanedWindow window)
    {
        var records = window.Window.Records.Span;
        var verdicts = window.Verdicts.Span;
        for (var i = 0; i < records.Length; i++)
        {
            if (selection == Selection.Kept && verdicts[i].Explanation?.Blanked is { } fields)
            {
                writer.WriteBlanked(records[i], new BlankedRecord(window.Blanks![i], fields));
            }
            else
            {
                writer.Write(
                    records[i], selection == Selection.All || verdicts[i].IsRejected == (selection == Selection.Rejected));
            }
        }

        writer.Flush();
    }

    public void Complete() => writer.Complete();
}
