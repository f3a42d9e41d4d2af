namespace WfStream.Actors.Errors;

/// <summary>Finds the name that a user probably meant.</summary>
internal static class NearMiss
{
    /// <summary>The known name closest to the typed one, ignoring case, or null if none is within a few slips.</summary>
    public static string? Among(IEnumerable<string> known, string typed) => known
        .Select(name => (Name: name, Edits: Edits(name.ToUpperInvariant(), typed.ToUpperInvariant())))
        .Where(candidate => candidate.Edits <= Math.Clamp(typed.Length / 3, 1, 3))
        .OrderBy(candidate => candidate.Edits)
        .Select(candidate => candidate.Name)
        .FirstOrDefault();

    /// <summary>Insertions, deletions, changes and swaps of neighbours.</summary>
    private static int Edits(string a, string b)
    {
        int[] older = new int[b.Length + 1], last = [.. Enumerable.Range(0, b.Length + 1)], row = new int[b.Length + 1];
        for (int i = 1; i <= a.Length; i++)
        {
            row[0] = i;
            for (int j = 1; j <= b.Length; j++)
            {
                row[j] = Math.Min(Math.Min(last[j], row[j - 1]) + 1, last[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    row[j] = Math.Min(row[j], older[j - 2] + 1);
                }
            }

            (older, last, row) = (last, row, older);
        }

        return last[b.Length];
    }
}
