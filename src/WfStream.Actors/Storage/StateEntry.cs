namespace WfStream.Actors.Storage;

/// <summary>One keyed piece of a partition's state. Sources and sinks store it without looking inside.</summary>
/// <param name="Key">Unique within the partition.</param>
/// <param name="Value">At most <see cref="MaxBytes"/> long; null deletes the key.</param>
internal readonly record struct StateEntry(string Key, byte[]? Value)
{
    /// <summary>Half of a broker's default message size.</summary>
    public const int MaxBytes = 512 * 1024;
}
