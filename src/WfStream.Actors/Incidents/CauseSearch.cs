using MathNet.Numerics;

namespace WfStream.Actors.Incidents;

/// <summary>
/// Finds what an incident's records share, by comparing a random sample of them with one of the kept records of the
/// same stretch. It names a cause only if the contrast is large and passes Fisher's exact test, corrected for every
/// value that was looked at.
/// </summary>
internal sealed class CauseSearch
{
    private const int SampleSize = 256;

    /// <summary>
    /// Reading a record's text costs a second parse, so a full sample is refreshed by a tenth of the records, and at
    /// most this many.
    /// </summary>
    private const int Refresh = 8;

    private const int MostValues = 3;
    private const int LeastAmong = 32;

    /// <summary>Small, since the test is repeated with each of an incident's events.</summary>
    private const double Significance = 1e-4;

    private readonly Queue<List<Trait>> own = new();
    private readonly Queue<List<Trait>> rest = new();
    private readonly Queue<List<Trait>> waiting = new();
    private readonly Random random = new(1);

    /// <summary>Whether finding nothing means that there is nothing, and not that too little has been seen.</summary>
    public bool HasSeenEnough => own.Count >= 64 && rest.Count >= 64;

    public void Add(JudgedWindow window, List<Rejection> members)
    {
        Sample(own, SampleSize - own.Count, window, [.. members.Select(member => member.Row)]);
        Sample(waiting, SampleSize - rest.Count - waiting.Count, window, KeptAmong(members, window));

        // Kept records from after the incident would differ by their time alone. They count once it turns out to go
        // on, or where there is nothing else to compare with.
        while (waiting.Count > 0 && (members.Count > 0 || rest.Count < Math.Min(SampleSize / 4, 4 * own.Count)))
        {
            rest.Push(waiting.Dequeue(), SampleSize);
        }
    }

    /// <param name="blamed">The incident's own field, which would only restate the fault.</param>
    public CommonCause? Find(string? blamed)
    {
        var counts = new Dictionary<Trait, int[]>(own.Count + rest.Count);
        Count(counts, own, 0);
        Count(counts, rest, 1);

        // Of causes that fit equally well the first wins: a named field before a key, and a coarse one before a fine one.
        var sources = counts
            .Where(entry => entry.Key.Field is null || entry.Key.Field != blamed)
            .GroupBy(entry => (entry.Key.Source, entry.Key.Field))
            .OrderBy(source => source.Key.Source, StringComparer.Ordinal)
            .ThenBy(source => source.Count())
            .ToList();
        var (best, bestContrast) = ((CommonCause?)null, 0.35);
        foreach (var source in sources)
        {
            var (values, inOwn, inRest) = (new List<string>(), 0, 0);
            foreach (var (trait, count) in source.OrderByDescending(entry => Share(entry.Value[0], own) - Share(entry.Value[1], rest)).Take(MostValues))
            {
                values.Add(trait.Value);
                (inOwn, inRest) = (inOwn + count[0], inRest + count[1]);

                // Each further value must earn its place in the sentence.
                double share = Share(inOwn, own), restShare = Share(inRest, rest), contrast = share - restShare - (0.1 * (values.Count - 1));
                if (share >= 0.6 && contrast > bestContrast && Chance(inOwn, inRest) * sources.Count * Math.Pow(source.Count(), values.Count) < Significance)
                {
                    (best, bestContrast) = (new CommonCause(trait.Source, share, restShare, trait.Field, [.. values.Order(StringComparer.Ordinal)]), contrast);
                }
            }
        }

        return best;
    }

    /// <summary>A device's records from before its fault began are healthy, and would blur the contrast.</summary>
    private static int[] KeptAmong(List<Rejection> members, JudgedWindow window)
    {
        // It is a copy, since sampling shuffles it. The members are among the kept records if they only lack a field.
        bool areMembersKept = members.Count > 0 && !window.Verdicts[members[0].Row].IsRejected;
        int[] kept = areMembersKept
            ? [.. window.KeptRows().Except(members.Select(member => member.Row))]
            : [.. window.KeptRows()];
        int[] among = members.Count == 0 ? [] : Array.FindAll(kept, row => row > members[0].Row && row < members[^1].Row);
        return among.Length >= LeastAmong ? among : kept;
    }

    private static double Share(int count, Queue<List<Trait>> sample) => sample.Count == 0 ? 0 : (double)count / sample.Count;

    /// <summary>At random, because every n-th record of a fleet that reports in turn is the same device.</summary>
    private void Sample(Queue<List<Trait>> sample, int lacking, JudgedWindow window, int[] rows)
    {
        int tenth = (rows.Length + random.Next(10)) / 10;
        int wanted = Math.Min(rows.Length, Math.Max(Math.Min(tenth, Refresh), lacking));
        for (int i = 0; i < wanted; i++)
        {
            int pick = random.Next(i, rows.Length);
            (rows[i], rows[pick]) = (rows[pick], rows[i]);
            var traits = Trait.Of(window, rows[i]);
            sample.Push(traits.Count > 1 ? [.. traits.Distinct()] : traits, SampleSize);
        }
    }

    private static void Count(Dictionary<Trait, int[]> counts, Queue<List<Trait>> sample, int slot)
    {
        foreach (var trait in sample.SelectMany(traits => traits))
        {
            (counts.TryGetValue(trait, out int[]? count) ? count : counts[trait] = new int[2])[slot]++;
        }
    }

    /// <summary>The chance that so many of the records with a trait would be the incident's if the trait had no bearing.</summary>
    private double Chance(int inOwn, int inRest)
    {
        int having = inOwn + inRest;
        double all = SpecialFunctions.BinomialLn(own.Count + rest.Count, having), chance = 0;
        for (int k = inOwn; k <= Math.Min(having, own.Count); k++)
        {
            chance += Math.Exp(SpecialFunctions.BinomialLn(own.Count, k) + SpecialFunctions.BinomialLn(rest.Count, having - k) - all);
        }

        return chance;
    }
}
