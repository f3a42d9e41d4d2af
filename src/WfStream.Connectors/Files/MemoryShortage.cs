using WfStream.Actors.Errors;

namespace WfStream.Connectors.Files;

/// <summary>Words for running out of memory on a file, which one huge record or a wrong format can bring about.</summary>
internal static class MemoryShortage
{
    public static bool Caused(Exception? error) =>
        error is OutOfMemoryException || (error is not (null or StageException) && Caused(error.InnerException));

    /// <param name="what">What did not fit, such as "Record 7 of pumps.csv".</param>
    /// <param name="cause">The runtime's exception.</param>
    public static StageException Of(string what, Exception cause) => new(
        $"{what} does not fit in the {GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >> 20} MiB of memory that this process may use. "
        + "A record is held whole, even to be rejected. Check --format, or give it more memory.",
        cause);
}
