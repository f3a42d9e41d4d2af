using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using WfStream.Solvers.Numerics;

namespace WfStream.Solvers.Optimisation;

/// <summary>
/// The paper's form: p = softmax(b), and textbook Adam ascends W(p) − β·Σ ReLU(p − 1/((1 − α)n)) from b = 1 + z/1000
/// with z standard normal. With an adaptive α, each restart moves its own cap after every step.
/// </summary>
internal sealed class PenaltyAscent : WeightAscent
{
    private const float FirstDecay = 0.9f;
    private const float SecondDecay = 0.999f;
    private const float Epsilon = 1e-8f;

    // Below this a weight is nothing to the distance, and its square would be a slow denormal number.
    private const float LeastLogit = -25;

    private readonly PooledBuffer<float> logits;
    private readonly PooledBuffer<float> firstMoments;
    private readonly PooledBuffer<float> secondMoments;
    private readonly FilterOptions options;
    private readonly int mostRemoved;
    private Vector512<float> caps;

    /// <param name="records">How many records there are.</param>
    /// <param name="removed">αn, or the most that it may be if α is adaptive.</param>
    /// <param name="options">The settings.</param>
    /// <param name="random">Perturbs the starts.</param>
    public PenaltyAscent(int records, int removed, FilterOptions options, ref SeededRandom random)
        : base(records, options.StepCount)
    {
        (this.options, mostRemoved) = (options, removed);
        caps = Vector512.Create(1f / (records - Math.Min(removed, Cut.Count(options.Alpha, records))));
        logits = new PooledBuffer<float>(records * Lanes.Count);
        firstMoments = PooledBuffer<float>.Cleared(logits.Length);
        secondMoments = PooledBuffer<float>.Cleared(logits.Length);
        foreach (ref var logit in logits.Span)
        {
            // The softmax ignores the paper's constant 1, and floats are finer without it.
            logit = (float)(1e-3 * random.NextGaussian());
        }

        Softmax();
    }

    public override void Dispose()
    {
        logits.Dispose();
        firstMoments.Dispose();
        secondMoments.Dispose();
        base.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Climb(ReadOnlySpan<float> gradient)
    {
        var slopes = Lanes.Of(gradient);
        var probabilities = Lanes.Of(Probabilities);
        var penalty = Vector512.Create((float)options.Penalty);
        var mean = Vector512<float>.Zero;
        for (var record = 0; record < probabilities.Length; record++)
        {
            mean += probabilities[record] * (slopes[record] - (Vector512.GreaterThan(probabilities[record], caps) & penalty));
        }

        var logits = Lanes.Of(this.logits.Span);
        var first = Lanes.Of(firstMoments.Span);
        var second = Lanes.Of(secondMoments.Span);
        var pace = (float)options.Rate / (1 - MathF.Pow(FirstDecay, Step + 1));
        var secondScale = 1 / (1 - MathF.Pow(SecondDecay, Step + 1));
        for (var record = 0; record < probabilities.Length; record++)
        {
            var probability = probabilities[record];
            var slope = probability * (slopes[record] - (Vector512.GreaterThan(probability, caps) & penalty) - mean);
            first[record] = (first[record] * FirstDecay) + (slope * (1 - FirstDecay));
            second[record] = (second[record] * SecondDecay) + (slope * slope * (1 - SecondDecay));
            logits[record] += first[record] * pace / (Vector512.Sqrt(second[record] * secondScale) + Vector512.Create(Epsilon));
        }

        Softmax();
        if (options.AdaptiveAlpha)
        {
            AdaptCaps();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Softmax()
    {
        var most = Lanes.Max(this.logits.Span);
        var logits = Lanes.Of(this.logits.Span);
        var probabilities = Lanes.Of(Probabilities);
        for (var record = 0; record < logits.Length; record++)
        {
            probabilities[record] = FastExp.Of(Vector512.MaxNative(logits[record] - most, Vector512.Create(LeastLogit)));
        }

        Lanes.Normalise(Probabilities, 0, Probabilities);
    }

    private void AdaptCaps()
    {
        using var sorted = new PooledBuffer<double>(Records);
        for (var lane = 0; lane < Lanes.Count; lane++)
        {
            for (var record = 0; record < Records; record++)
            {
                sorted.Span[record] = Probabilities[(record * Lanes.Count) + lane];
            }

            sorted.Span.Sort();
            caps = caps.WithElement(lane, 1f / (Records - Cut.AtLargestGap(sorted.Span, mostRemoved)));
        }
    }
}
