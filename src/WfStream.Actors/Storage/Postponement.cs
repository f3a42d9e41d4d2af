namespace WfStream.Actors.Storage;

/// <summary>
/// Says that a small window's event, and what it has learned, may wait for the partition's next windows. Its records,
/// its offset and its counts never wait.
/// </summary>
/// <param name="Until">When they are to be written even if no window has come.</param>
/// <param name="Learned">
/// The entries that bring the stored state up to this window. They are of use only while it is the last published.
/// </param>
internal sealed record Postponement(DateTimeOffset Until, Func<IReadOnlyList<StateEntry>> Learned);
