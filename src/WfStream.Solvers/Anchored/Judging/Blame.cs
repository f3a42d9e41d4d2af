using System.Numerics.Tensors;
using WfStream.Solvers.Anchored.Modelling;
using WfStream.Solvers.Anchored.Views;

namespace WfStream.Solvers.Anchored.Judging;

/// <summary>
/// Says which fields made a whole record strange: those that are unusual, and that its other fields do not explain.
/// </summary>
internal sealed class Blame(RecordView records)
{
    private const int MostFields = 3;

    // A field with less of the first one's guilt than this is only noise.
    private const float LeastGuilt = 0.25f;

    private readonly Dictionary<int[], float[]> guiltOfCrowds = [];

    /// <summary>The fields to blame for a rejected row, the most guilty first.</summary>
    public List<(int Field, float Guilt)> Of(int row, RecordFinding finding)
    {
        var (model, cloud) = (records.Model, records.Cloud);
        var shared = finding.Crowd is { } crowd ? GuiltOfCrowd(crowd) : null;
        var guilt = new float[cloud.Fields];
        for (var field = 0; field < guilt.Length; field++)
        {
            var at = (row * guilt.Length) + field;
            var own = Guilt(model.Calibration, field, cloud.Scaled[at], cloud.Residuals[at]);

            // A crowd may hold a row that is strange in another way, so its guilt sticks only as far as the row shares it.
            own += Math.Min(shared?[field] ?? 0, 4 * own);
            guilt[field] = model.Scales[field].IsKnown && !double.IsNaN(records.Rows[row][field]) ? own + 1e-6f : 0;
        }

        if (finding.Field is { } named && guilt[named] < guilt.Max())
        {
            guilt[named] = 2 * guilt.Max();
        }

        var least = LeastGuilt * guilt.Max();
        return [.. guilt.Index()
            .Where(field => field.Item > least)
            .OrderByDescending(field => field.Item)
            .Take(MostFields)];
    }

    /// <summary>In a crowd's mean row the noise of single rows has cancelled, so it counts double.</summary>
    private float[] GuiltOfCrowd(int[] members)
    {
        if (guiltOfCrowds.TryGetValue(members, out var known))
        {
            return known;
        }

        var cloud = records.Cloud;
        var (scaled, residuals) = (new float[cloud.Fields], new float[cloud.Fields]);
        foreach (var row in members)
        {
            TensorPrimitives.Add(scaled, cloud.Scaled.Slice(row * cloud.Fields, cloud.Fields), scaled);
            TensorPrimitives.Add(residuals, cloud.Residuals.Slice(row * cloud.Fields, cloud.Fields), residuals);
        }

        return guiltOfCrowds[members] =
            [.. scaled.Select(
                (sum, field) => 2 * Guilt(records.Model.Calibration, field, sum / members.Length, residuals[field] / members.Length))];
    }

    private static float Guilt(Calibration limits, int field, float scaled, float residual)
    {
        var (own, unexplained) =
            (limits.Beyond(field, isResidual: false, scaled), limits.Beyond(field, isResidual: true, residual));
        return (own * own) + (unexplained * unexplained);
    }
}
