namespace WfStream.Solvers.Anchored.Profiles;

/// <summary>
/// A sign test of whether a field's values come in spells: is each nearer to the one before it in its series than to
/// one a little further back? Drift, slow cycles under noise and strewn faults leave it at 0. Curves, random walks,
/// sessions and bursts do not.
/// </summary>
/// <param name="Lead">How many more values were nearer than were further.</param>
/// <param name="Votes">How many were either.</param>
internal readonly record struct Affinity(float Lead, float Votes)
{
    private const float MostVotes = 16_000;

    // A clear lead is this share of the votes, and this many deviations more.
    private const double Negligible = 0.03;
    private const double Deviations = 3;

    /// <summary>Whether the lead is both more than chance and large enough to matter.</summary>
    public bool IsClear => Math.Abs(Lead) > (Negligible * Votes) + (Deviations * Math.Sqrt(Votes));

    /// <summary>Counts a window's votes too, and lets the oldest fade.</summary>
    public Affinity With(Ballot ballot)
    {
        var fade = Votes + ballot.Votes > MostVotes ? MostVotes / (Votes + ballot.Votes) : 1;
        return new Affinity(fade * (Lead + ballot.Lead), fade * (Votes + ballot.Votes));
    }
}

/// <summary>Some values' votes for an <see cref="Affinity"/>. They are whole numbers, so they add up in any order.</summary>
internal readonly record struct Ballot(int Lead, int Votes)
{
    // How far back the other value is.
    private const int Lag = SeriesProfile.Context - 1;

    public static Ballot operator +(Ballot left, Ballot right) => new(left.Lead + right.Lead, left.Votes + right.Votes);

    /// <summary>The votes of a series' values, from one on.</summary>
    public static Ballot Of(ReadOnlySpan<double> values, int first)
    {
        int lead = 0, votes = 0;
        for (var index = first; index < values.Length; index++)
        {
            var gain = Math.Abs(values[index] - values[index - Lag]) - Math.Abs(values[index] - values[index - 1]);
            var (isNearer, isFurther) = (gain > 0 ? 1 : 0, gain < 0 ? 1 : 0);
            (lead, votes) = (lead + isNearer - isFurther, votes + isNearer + isFurther);
        }

        return new Ballot(lead, votes);
    }
}
