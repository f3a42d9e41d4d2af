using ParquetSharp;
using WfStream.Host.Tests.Commands;

namespace WfStream.Host.Tests.Clean;

public sealed class ParquetCleanTests : IDisposable
{
    private const int Rows = 30_000, FaultyRow = 29_000;

    private readonly Folder folder = new();
    private readonly double[] flows;

    public ParquetCleanTests()
    {
        var random = new Random(1);
        flows = [.. Enumerable.Range(0, Rows).Select(row => row == FaultyRow ? -999 : 20 + random.NextDouble())];
        using var properties = new WriterPropertiesBuilder().DisableDictionary().EnablePageChecksum().Build();
        using var file = new ParquetFileWriter(folder["in.parquet"], [new Column<double>("flow")], properties);
        foreach (var rows in flows.Chunk(1000))
        {
            using var group = file.AppendRowGroup();
            using var column = group.NextColumn().LogicalWriter<double>();
            column.WriteBatch(rows);
        }

        file.Close();
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Each_row_goes_to_one_of_two_Parquet_files()
    {
        var result = await new Tool().RunAsync(
            "clean", folder["in.parquet"], "--output", folder["kept"], "--rejected", folder["rejected"]);

        Assert.True(result.ExitCode == 0, result.Error);
        Assert.Contains(-999, Read("rejected"));
        Assert.Equal(flows.Except(Read("rejected")), Read("kept"));
    }

    [Fact]
    public async Task A_damaged_page_near_the_end_is_named_and_nothing_is_written_anywhere()
    {
        byte[] bytes = await File.ReadAllBytesAsync(folder["in.parquet"]);
        bytes[bytes.AsSpan().IndexOf(BitConverter.GetBytes(-999.0))] ^= 1;
        await File.WriteAllBytesAsync(folder["in.parquet"], bytes);

        var result = await new Tool().RunAsync(
            "clean", folder["in.parquet"], "--rejected", folder["rejected"], "--verdicts", folder["verdicts"]);

        Assert.Equal((1, 0), (result.ExitCode, result.Bytes.Length));
        Assert.Matches("in.parquet cannot be read as Parquet: a page of its column flow is damaged.*checksum", result.Error);
        Assert.Equal(["in.parquet"], folder.Names);
    }

    private List<double> Read(string name)
    {
        using var file = new ParquetFileReader(folder[name]);
        return [.. Enumerable.Range(0, file.FileMetaData.NumRowGroups).SelectMany(index =>
        {
            using var group = file.RowGroup(index);
            using var column = group.Column(0).LogicalReader<double>();
            return column.ReadAll((int)group.MetaData.NumRows);
        })];
    }
}
