namespace WfStream.Accuracy.RealStreams;

/// <summary>A fault, or a harmless change, that can be written into a real stream.</summary>
/// <param name="Name">What the results call it.</param>
/// <param name="Suits">Whether a stream has the columns that it needs.</param>
/// <param name="Write">Writes it, and labels the rows.</param>
internal sealed record Change(string Name, Func<Roles, bool> Suits, Action<StreamEditor> Write)
{
    /// <summary>The changed stream. It depends on the seed and the two names alone, and not on what else is run.</summary>
    public LabelledStream In(LabelledStream host, Roles roles, int seed)
    {
        var name = $"{Name} in {host.Name}";
        var editor = new StreamEditor(
            host, roles, new Random(name.Aggregate(seed, (hash, letter) => unchecked((hash * 31) + letter))));
        Write(editor);
        return new LabelledStream(Name, name, host.Columns, editor.Rows);
    }
}
