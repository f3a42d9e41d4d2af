using System.Diagnostics;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using WfStream.Solvers.Tests.Geometry;
using WfStream.Solvers.Tests.Numerics;
using WfStream.Solvers.Tests.Optimisation;
using WfStream.Solvers.Tests.Slicing;
using WfStream.Solvers.Tests.Transport;

namespace WfStream.Solvers.Tests;

/// <summary>The runtime picks its vector width as it starts, so each width gets a process of its own, which runs <see cref="Main"/>.</summary>
public sealed class VectorWidthTests
{
    [SkippableTheory]
    [InlineData(512, "DOTNET_PreferredVectorBitWidth", "512")]
    [InlineData(256, "DOTNET_EnableAVX512", "0")]
    [InlineData(128, "DOTNET_EnableAVX", "0")]
    public async Task The_kernels_agree_with_their_references_at_each_width(int bits, string variable, string value)
    {
        Skip.If(bits > (Avx512F.IsSupported ? 512 : Avx2.IsSupported ? 256 : 128), $"This processor has no {bits}-bit vectors.");
        var start = new ProcessStartInfo(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", [typeof(VectorWidthTests).Assembly.Location])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { [variable] = value },
        };

        using var process = Process.Start(start)!;
        var output = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());

        Assert.True(output[0] == $"passed at {bits} bits", string.Concat(output));
    }

    private static void Main()
    {
        new SweepKernelTests().The_sweep_agrees_with_a_scalar_reference_at_every_length();
        new SweepKernelTests().The_split_sweep_gives_the_bits_of_the_single_pass_at_every_length();
        new SweepKernelTests().The_squared_sweep_agrees_with_a_scalar_reference_at_every_length();
        new VectorMathTests().The_lane_product_agrees_with_a_scalar_reference_at_every_shape();
        new VectorMathTests().The_exponential_is_accurate_over_its_whole_range();
        new CappedSimplexTests().The_projection_is_the_nearest_feasible_point();
        new NeighbourTests().A_search_finds_the_same_neighbours_as_a_full_sort();
        new EntropicTransportTests().Costs_and_potentials_are_those_of_POT();
        new LeaveOneOutTests().Routes_are_the_cheapest_paths_with_short_hops_free();
        Console.Write($"passed at {(Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128)} bits");
    }
}
