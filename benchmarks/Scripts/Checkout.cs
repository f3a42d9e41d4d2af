namespace WfStream.Scripts;

/// <summary>The sources that this program was built from, or else those that it is run in.</summary>
internal static class Checkout
{
    public static string PathOf(params string[] parts) => Path.Combine([Root(), .. parts]);

    private static string Root() =>
        Above(AppContext.BaseDirectory)
        ?? Above(Environment.CurrentDirectory)
        ?? throw new DirectoryNotFoundException("This experiment must be run inside WfStream's checkout.");

    private static string? Above(string? folder) =>
        folder is null || File.Exists(Path.Combine(folder, "WfStream.sln")) ? folder : Above(Path.GetDirectoryName(folder));
}
