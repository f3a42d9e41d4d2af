using WfStream.Actors.Sources;

namespace WfStream.Actors.Events;

/// <summary>Ids such as <c>k7m2x9qd</c>: short enough to type, and the same when a window is cleaned again after a crash.</summary>
internal static class IncidentId
{
    /// <summary>Digits last, and without the letters that are mistaken for them.</summary>
    private const string Alphabet = "abcdefghjkmnpqrstvwxyz0123456789";
    private const int Letters = 22;

    /// <param name="partition">The incident's partition.</param>
    /// <param name="offset">The offset of its first record, which no other incident has.</param>
    /// <param name="timestamp">A record time from the window that opened it, which tells a recreated topic from the old one.</param>
    /// <param name="rewinds">The lease's <see cref="PartitionLease.Rewinds"/>, since offsets come again after one.</param>
    /// <param name="kind">What the id is of, unless it is an incident.</param>
    public static string Of(PartitionId partition, long offset, long timestamp, int rewinds, string kind = "")
    {
        ulong hash = 0;
        foreach (char c in $"{partition}/{offset}/{timestamp}{(rewinds > 0 ? $"/{rewinds}" : "")}{kind}")
        {
            hash = (hash ^ c) * 0x9E3779B97F4A7C15;
            hash ^= hash >> 29;
        }

        // It starts with a letter, so that no shell, spreadsheet or YAML file takes it for a number.
        return Alphabet[(int)((hash >> 35) % Letters)] + string.Concat(Enumerable.Range(0, 7).Select(i => Alphabet[(int)(hash >> (5 * i)) & 31]));
    }
}
