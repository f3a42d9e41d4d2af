using WfStream.Solvers.Geometry;
using static WfStream.Solvers.Tests.SolverData;

namespace WfStream.Solvers.Tests.Geometry;

public sealed class NeighbourTests
{
    [Fact]
    public void A_search_finds_the_same_neighbours_as_a_full_sort()
    {
        foreach (var (count, fields, k) in new[] { (1, 3, 1), (15, 1, 3), (16, 3, 16), (17, 3, 1), (90, 3, 10), (90, 3, 25), (20, 2100, 4) })
        {
            var (points, queries) = (Lattice(count, fields, seed: 1), Lattice(39, fields, seed: 2));
            var (distances, indices) = (new float[queries.Length * k], new int[queries.Length * k]);

            NearestOfFew.Search(Points(points), Points(queries), k, distances, indices);

            var nearest = queries.SelectMany(query => points.Select(point => Between(query, point)).Index().OrderBy(each => each.Item).Take(k)).ToArray();
            Assert.Equal(nearest.Select(each => each.Index), indices);
            AssertClose(nearest.Select(each => each.Item), distances.Select(distance => (double)distance), 1e-5);
        }
    }

    [Fact]
    public void Places_that_too_few_points_cannot_fill_are_marked()
    {
        var (distances, indices) = (new float[3], new int[3]);

        NearestOfFew.Search(Points([[5], [1]]), Points([[2]]), 3, distances, indices);

        Assert.Equal([1, 3, float.PositiveInfinity], distances);
        Assert.Equal([1, 0, -1], indices);
    }

    [Fact]
    public void A_radius_reaches_a_share_of_the_references_other_than_the_point_itself()
    {
        var points = Lattice(80, 3, seed: 3);
        int[] references = [.. Enumerable.Range(0, 40).Select(place => 2 * place)];

        var radii = NeighbourRadius.Of(Points(points), references, share: 0.25, threads: 1, CancellationToken.None);

        AssertClose(points.Select((point, row) => references.Except([row]).Select(other => Between(point, points[other])).Order().ElementAt(9)), radii, 1e-5);
    }

    /// <summary>Whole numbers, so that many distances tie exactly.</summary>
    private static double[][] Lattice(int count, int fields, ulong seed) => [.. Normal(count, fields, seed).Select(row => Array.ConvertAll(row, value => Math.Round(2 * value)))];

    [Fact]
    public void Radii_are_the_same_on_one_thread_and_on_three()
    {
        var points = Points(Normal(4001, 100));
        int[] references = [.. Enumerable.Range(0, 1024).Select(index => 3 * index)];

        Assert.Equal(
            NeighbourRadius.Of(points, references, share: 0.01, threads: 1, CancellationToken.None),
            NeighbourRadius.Of(points, references, share: 0.01, threads: 3, CancellationToken.None));
    }
}
