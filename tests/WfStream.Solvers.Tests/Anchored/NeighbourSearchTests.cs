using System.Numerics.Tensors;
using WfStream.Solvers.Anchored.Modelling;
using WfStream.Solvers.Geometry;

namespace WfStream.Solvers.Tests.Anchored;

public sealed class NeighbourSearchTests
{
    private readonly Feed feed = new(8);

    [Theory]
    [InlineData(100, 1.0001)]
    [InlineData(1001, 1.05)]
    public void Neighbours_are_real_and_nearly_the_nearest(int count, double mostExcess)
    {
        var (baseline, queries) = (Points(count), Points(200));
        using Neighbourhood own = new(count), near = new(200);
        using var search = new NeighbourSearch(baseline, own);

        search.Find(queries, near);

        float Between(int query, int point) => TensorPrimitives.Distance(queries[query], baseline[point]);
        var all = Enumerable.Range(0, queries.Count).ToArray();
        var exact = all.Average(query => Enumerable.Range(0, count).Select(point => Between(query, point)).Order().Take(Neighbourhood.Size).Average());
        Assert.All(all, query => Assert.Equal(near.Of(query).ToArray().Average(point => Between(query, point)), near.MeanDistance(query), 1e-4));
        Assert.InRange(all.Average(near.MeanDistance) / exact, 0.9999, mostExcess);
        Assert.DoesNotContain(Enumerable.Range(0, count), row => own.Of(row).Contains(row));
    }

    [Fact]
    public void Selection_agrees_with_sorting_whatever_the_ties()
    {
        for (var length = 1; length < 300; length += 7)
        {
            var values = Enumerable.Range(0, length).Select(_ => feed.Random.Next(length % 2 == 0 ? 3 : 1000)).ToArray();
            var rank = feed.Random.Next(length);

            Assert.Equal(values.Order().ElementAt(rank), Selection.At<int>(values, rank));
        }
    }

    [Fact]
    public void A_median_passes_over_missing_values()
    {
        for (var trial = 0; trial < 300; trial++)
        {
            double[] values = [.. Enumerable.Range(0, trial % 12).Select(_ => feed.Random.Next(4) > 0 ? feed.Noise() : double.NaN)];
            double[] present = [.. values.Where(double.IsFinite).Order()];

            Assert.Equal(present is [] ? double.NaN : present[present.Length / 2], Selection.MedianOfPresent(values));
        }
    }

    private PointSet Points(int count) => new(Enumerable.Range(0, count * 6).Select(_ => (float)feed.Noise()).ToArray(), 6);
}
