using WfStream.Solvers.Anchored.Modelling;
using WfStream.Solvers.Anchored.Profiles;
using WfStream.Solvers.Numerics;

namespace WfStream.Solvers.Anchored.Views;

/// <summary>Rows of residuals: the end of the trail, and then some of a window's.</summary>
/// <param name="trail">The trail.</param>
/// <param name="old">How many of its rows come first.</param>
/// <param name="residuals">The window's residuals, as [row][field].</param>
/// <param name="fields">How many fields a row has.</param>
/// <param name="chosen">The window's rows that follow.</param>
/// <param name="position">The stream's position of the window's first row.</param>
internal sealed class ResidualRows(
    RowRing trail, int old, PooledBuffer<double> residuals, int fields, ArraySegment<int> chosen, long position) : IRows
{
    public int Fields => fields;

    public int Old => old;

    public int Count => old + chosen.Count;

    public ReadOnlySpan<double> this[int row] =>
        row < old ? trail[trail.Count - old + row] : residuals.Span.Slice(WindowRow(row) * fields, fields);

    public double Position(int row) => row < old ? trail.Position(trail.Count - old + row) : position + WindowRow(row);

    public int WindowRow(int row) => chosen[row - old];

    /// <summary>The same rows, for a trail that has been copied.</summary>
    public ResidualRows On(RowRing copy) => new(copy, old, residuals, fields, chosen, position);
}
