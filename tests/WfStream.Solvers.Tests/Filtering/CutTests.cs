using WfStream.Solvers.Optimisation;

namespace WfStream.Solvers.Tests.Filtering;

public sealed class CutTests
{
    [Fact]
    public void The_count_is_the_floor_of_alpha_n_for_every_alpha_of_three_decimals()
    {
        int[] windows = [.. Enumerable.Range(0, 201), 1000, 2000, 70_000, 10_000_000];
        var wrong = from records in windows
                    from thousandths in Enumerable.Range(0, 1000)
                    where Cut.Count(thousandths / 1000.0, records) != (long)thousandths * records / 1000
                    select (thousandths, records);

        Assert.Empty(wrong);
    }

    [Theory]
    [InlineData(0.29, 100, 29)]
    [InlineData(0.289999999999, 100, 28)]
    [InlineData(0.9999999999999999, 100, 99)]
    public void The_count_forgives_rounding_but_no_more_and_always_keeps_a_record(double alpha, int records, int expected) =>
        Assert.Equal(expected, Cut.Count(alpha, records));

    [Fact]
    public void Of_scores_that_tie_the_later_go_first() =>
        Assert.Equal([true, false, false, false, true, true], Cut.Highest([9, 5, 5, 1, 5, 5], 3));

    [Theory]
    [InlineData(4, 2)]
    [InlineData(5, 5)]
    [InlineData(0, 0)]
    public void The_largest_gap_is_sought_only_among_as_many_as_may_go(int most, int expected) =>
        Assert.Equal(expected, Cut.AtLargestGap([0, 0.1, 1, 1.1, 1.2, 9], most));

    [Fact]
    public void Equal_weights_or_scores_have_no_gap()
    {
        Assert.Equal(0, Cut.AtLargestGap([1, 1, 1, 1], 2));
        Assert.Equal(0, Cut.AtLargestScoreGap([0, 0, 0, 0], 2));
    }

    [Fact]
    public void One_wild_score_does_not_hide_the_gap_below_the_other_outliers() =>
        Assert.Equal(3, Cut.AtLargestScoreGap([1, 1.1, 1e9, 0.9, 10, 1.2, 11, 1, 1.3, 0.8], 4));
}
