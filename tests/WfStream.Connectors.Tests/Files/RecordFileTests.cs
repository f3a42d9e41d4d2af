using System.Text;
using Parquet.Serialization;
using WfStream.Actors.Errors;
using WfStream.Actors.Verdicts;
using WfStream.Connectors.Files.Access;

namespace WfStream.Connectors.Tests.Files;

public sealed class RecordFileTests
{
    private static readonly double[][] Expected = [.. FileForms.Rows.Select(row => new[] { row.Flow, row.Pressure, row.Temp })];

    [Theory]
    [MemberData(nameof(FileForms.Names), MemberType = typeof(FileForms))]
    public async Task Every_form_gives_the_same_rows_and_is_written_back_in_its_own_form(string form)
    {
        var bytes = FileForms.Bytes(form);

        var file = await TestFile.ReadAsync(new Trickle(bytes));

        Assert.Equal(Expected, file.Decoded.Rows);
        Assert.All(file.Decoded.Bypasses, Assert.Null);
        Assert.Equal(Expected.Where((_, row) => row % 3 == 1), (await TestFile.ReadAsync(file.Write(row => row % 3 == 1))).Decoded.Rows);
        if (!form.Contains("gzip") && form != "Parquet")
        {
            Assert.Equal(bytes, file.Write(_ => true));
        }
    }

    [Theory]
    [InlineData("a;b\n1.234;2.500\n3.456;1.100\n", "--decimal")]
    [InlineData("a\tb\n1,234\t2,500\n3,456\t1,100\n", "--decimal")]
    [InlineData("temp\n21,5\n22,25\n20,75\n", "--decimal comma")]
    [InlineData("1.5,oops,3.5\n1.5,2.5,3.5\n2.5,3.5,1.5\n", "--header")]
    [InlineData("a,b\n1,5,2,5\n3,5,4,5\n2,5,1,5\n", "--delimiter")]
    public async Task An_ambiguous_table_is_refused_with_the_setting_that_settles_it(string text, string setting) =>
        Assert.Contains(setting, (await Assert.ThrowsAsync<SettingException>(() => TestFile.ReadAsync(text))).Message);

    [Theory]
    [InlineData(',', "7", 12.345)]
    [InlineData('\t', "7", 12.345)]
    [InlineData(';', "0.5", 12.345)]
    [InlineData(';', "0,5", 12345)]
    [InlineData(';', "7", 12345)]
    public async Task A_bare_999_among_three_digit_groups_means_thousands_only_if_nothing_else_decides(char delimiter, string other, double expected)
    {
        var rows = Enumerable.Range(0, 50).Select(row => $"{(row % 10 == 9 ? "999" : $"12.{345 + row}")}{delimiter}{other}\n");

        Assert.Equal(expected, (await TestFile.ReadAsync($"a{delimiter}b\n{string.Concat(rows)}")).Decoded.Rows[0][0]);
    }

    [Fact]
    public async Task The_settings_settle_it()
    {
        Assert.Equal<double[]>([1234, 2500], (await TestFile.ReadAsync("a;b\n1.234;2.500\n", new FileHints { DecimalComma = true })).Decoded.Rows[0]);
        Assert.Equal<double[]>([21.5], (await TestFile.ReadAsync("temp\n21,5\n22,25\n", new FileHints { DecimalComma = true })).Decoded.Rows[0]);
        Assert.Equal<double[]>([21, 5], (await TestFile.ReadAsync("temp\n21,5\n22,25\n", new FileHints { Delimiter = (byte)',' })).Decoded.Rows[0]);
        Assert.Equal(["5", "9"], (await TestFile.ReadAsync("x,y\n5,9\n1.5,2\n", new FileHints { SkipLines = 1, HasHeader = true })).Decoded.Fields.Names);
    }

    [Theory]
    [InlineData("a,b\n1.5,2\n", "a b", 1)]
    [InlineData("a\n1.5\n2.5\n", "a", 2)]
    [InlineData("1.5\n2.5\n", "column1", 2)]
    [InlineData("a,a\n1.5,2\n", "a a_2", 1)]
    [InlineData("0,1,2\n1.5,2.5,3.5\n", "0 1 2", 1)]
    [InlineData("a,b\nERR,ERR\n1.5,2\n1.6,3\n", "a b", 3)]
    [InlineData("\"a\",\"b\"\n\"7\",1.5,2\n\"3\",1.6,3\n", "a b", 2)]
    [InlineData("flow rate in litres per second,b\nERR,ERR\n1.5,2\n1.6,3\n", "b flow rate in litres per second", 3)]
    [InlineData("a,b,,,,\n1.5,2,,,,\n1.6,3,,,,\n", "a b", 2)]
    [InlineData("a,b\n1.5,2\n3\n4\n5\n1.6,3\n", "a b", 5)]
    [InlineData("a,b\n", "", 0)]
    [InlineData("", "", 0)]
    [InlineData("[]", "", 0)]
    [InlineData("""{"a":1.5,"parts":[{"b":1.5}]}""", "a parts[0].b", 1)]
    public async Task A_small_file_has_the_fields_and_the_records_that_a_person_sees(string text, string fields, int records)
    {
        var file = await TestFile.ReadAsync(text);

        Assert.Equal((fields, records), (string.Join(' ', file.Decoded.Fields.Names), file.Records.Length));
    }

    [Fact]
    public async Task A_broken_row_costs_only_itself()
    {
        var file = await TestFile.ReadAsync("a,b,note\n1.5,2,x\n1.5,2,\"open\n1.5,2,x\n1.5,2\n1.5,2,x,y\n1.5,2,\"fine\"\n1.5,2,x\n");

        Assert.Equal([null, Reasons.Undecodable, null, Reasons.Undecodable, Reasons.Undecodable, null, null], file.Decoded.Reasons);
    }

    [Theory]
    [InlineData("{\"a\":1\n{\"a\":1.5}\n{\"a\":2.5}\n")]
    [InlineData("[{\"a\":oops},{\"a\":1.5},{\"a\":2.5}]")]
    public async Task A_broken_first_JSON_record_costs_only_itself(string text) =>
        Assert.Equal([Reasons.Undecodable, null, null], (await TestFile.ReadAsync(text)).Decoded.Reasons);

    [Theory]
    [InlineData("gzip")]
    [InlineData("a JSON array")]
    [InlineData("Parquet")]
    public async Task A_file_that_was_cut_short_is_an_error(string form) =>
        Assert.StartsWith("sample", (await Assert.ThrowsAsync<StageException>(() => TestFile.ReadAsync(FileForms.Bytes(form)[..^100]))).Message);

    [Fact]
    public async Task A_workbook_is_named_as_one() =>
        Assert.Contains("save it as CSV", (await Assert.ThrowsAsync<StageException>(() => TestFile.ReadAsync("PK\u0003\u0004rest"))).Message);

    [Fact]
    public async Task A_row_past_the_size_limit_is_rejected_and_still_copied_whole()
    {
        var text = $"a,note\n1.5,x\n2.5,{new string('x', 17 << 20)}\n3.5,x\n";

        var file = await TestFile.ReadAsync(text);

        Assert.Equal([null, Reasons.OverLimit, null], file.Decoded.Reasons);
        Assert.True(text == Encoding.UTF8.GetString(file.Write(_ => true)));
    }

    [Fact]
    public async Task Nested_Parquet_is_read_by_path_and_copied_with_its_nulls()
    {
        Nested[] rows =
        [
            new() { Engine = new() { Rpm = 900 }, Vector = [0.1f, 0.2f], Price = 1.25m },
            new() { Engine = null, Vector = [0.3f, 0.4f], Price = null },
            new() { Engine = new() { Rpm = 700 }, Vector = [0.5f, 0.6f], Price = 3m },
        ];
        using var bytes = new MemoryStream();
        await ParquetSerializer.SerializeAsync(rows, bytes);

        var file = await TestFile.ReadAsync(bytes.ToArray());
        var copy = await ParquetSerializer.DeserializeAsync<Nested>(new MemoryStream(file.Write(row => row > 0)));

        Assert.Equal(["Engine.Rpm", "Price", "Vector[0]", "Vector[1]"], file.Decoded.Fields.Names);
        Assert.Equal([[900, 1.25, 0.1, 0.2], [double.NaN, double.NaN, 0.3, 0.4], [700, 3, 0.5, 0.6]], file.Decoded.Rows);
        Assert.Equivalent(rows[1..], copy.Data, strict: true);
    }

    private sealed class Nested
    {
        public Engine? Engine { get; set; }

        public List<float> Vector { get; set; } = [];

        public decimal? Price { get; set; }
    }

    private sealed class Engine
    {
        public int Rpm { get; set; }
    }
}
