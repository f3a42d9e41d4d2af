using ParquetSharp;
using WfStream.Actors.Errors;
using WfStream.Actors.Sources;
using WfStream.Actors.Verdicts;
using WfStream.Connectors.Files;
using WfStream.Connectors.Files.Access;
using WfStream.Connectors.Formats;
using WfStream.Connectors.Tests.Formats;

namespace WfStream.Connectors.Tests.Files;

public sealed class ParquetTests(DuckDb duck) : IClassFixture<DuckDb>
{
    [Theory]
    [InlineData("make_timestamp_ns(1750000000123456789 + i)", "x:Timestamp='2025-06-15T15:06:40.1234567Z'")]
    [InlineData("timestamptz '2025-06-01 10:00:00.123456+00'", "x:Timestamp='2025-06-01T10:00:00.123456Z'")]
    [InlineData("if(i = 0, 'infinity'::timestamp, timestamp '200000-01-01')", "x:Timestamp='9999-12-31T23:59:59.9999999Z'")]
    [InlineData("date '0001-01-01' + i::int", "x:Date='0001-01-01T00:00:00Z'")]
    [InlineData("time '10:11:12.5'", "x:TimeOfDay='10:11:12.5000000'")]
    [InlineData("(i - 12.25)::decimal(9, 2)", "x=-12.25")]
    [InlineData("100000000000.123456789012345678::decimal(38, 18) + i", "x=100000000000.12346")]
    [InlineData("(18446744073709551000 + i % 7)::ubigint", "x=1.8446744073709552E+19")]
    [InlineData("(4294967000 + i % 7)::uinteger", "x=4294967000")]
    [InlineData("'00112233-4455-6677-8899-aabbccddeeff'::uuid", "x:Uuid='00112233-4455-6677-8899-aabbccddeeff'")]
    [InlineData("interval 1 second", "x:Bytes='0x0000000000000000e8030000'")]
    [InlineData("('{\"a\":' || i || '}')::json", "x.a=0")]
    [InlineData("('\\xFF' || i)::blob", "x:Bytes='0xff30'")]
    [InlineData("map {'a': i, 'b': null}", "x.keys[0]='a' x.keys[1]='b' x.values[0]=0 x.values[1]=null")]
    [InlineData("{'p': i % 2 = 0, 'q': [{'r': [i, 1]}]}", "x.p=1 x.q.r[0]=0 x.q.r[1]=1")]
    [InlineData("case i % 4 when 0 then [null, 1] when 1 then [] when 2 then [null] end", "x[0]=null x[1]=1")]
    public async Task Each_type_is_read_for_what_it_is_and_copied_exactly(string value, string first)
    {
        var input = duck.Write($"select 1.5::double v, {value} x from range(700) rows(i)");

        Assert.Equal($"v=1.5 {first}", await CopyAndReadFirstAsync(input));
    }

    [Theory]
    [InlineData(", parquet_version v2, compression zstd, row_group_size 2048")]
    [InlineData(", compression lz4, field_ids auto")]
    [InlineData(", compression brotli, kv_metadata {raw: '\\x00\\xFF'::blob}")]
    public async Task Each_encoding_and_codec_is_copied_exactly(string options)
    {
        var input = duck.Write("select sin(i) v, i * i n, 'r' || i s, range(i % 5) list from range(4500) rows(i)", options);

        Assert.Equal("v=0 n=0 s='r0' list=null", await CopyAndReadFirstAsync(input));
    }

    [Theory]
    [InlineData("two-level list", "x[0]=0.5 x[1]=1.5")]
    [InlineData("three-level list", "x[0]=0.5 x[1]=1.5")]
    [InlineData("repeated field", "x[0]=0.5 x[1]=1.5")]
    [InlineData("two-level list of records", "x.p[0]=0.5 x.p[1]=1.5 x.q[0]=0.5 x.q[1]=1.5")]
    [InlineData("two-level list of one-field records", "x.p[0]=0.5 x.p[1]=1.5")]
    [InlineData("map", "x.keys[0]=0.5 x.keys[1]=1.5 x.values[0]=0.5 x.values[1]=1.5")]
    public async Task Each_layout_is_read_and_copied_whether_required_or_optional(string layout, string first)
    {
        Assert.Equal($"v=20 {first}", await CopyAndReadFirstAsync(ParquetLayouts.Repeated(layout, Repetition.Required)));
        Assert.Equal($"v=20 {first}", await CopyAndReadFirstAsync(ParquetLayouts.Repeated(layout, Repetition.Optional)));
    }

    [Fact]
    public async Task Pages_of_the_second_version_are_read_and_copied()
    {
        var input = ParquetLayouts.Repeated("three-level list", Repetition.Optional, hasV2Pages: true);

        Assert.Equal("v=20 x[0]=0.5 x[1]=1.5", await CopyAndReadFirstAsync(input));
    }

    [Fact]
    public async Task Half_floats_Spark_timestamps_and_unknown_types_are_read_and_copied()
    {
        Assert.Equal("v=20 x=0", await CopyAndReadFirstAsync(ParquetLayouts.Float16()));
        Assert.Equal("v=20 x:Timestamp='2023-02-24T00:00:01Z'", await CopyAndReadFirstAsync(ParquetLayouts.Int96()));
        Assert.Equal("v=20 x:Bytes='0x0000'", await CopyAndReadFirstAsync(ParquetLayouts.WithUnknownType(ParquetLayouts.Float16())));
    }

    [Fact]
    public void The_LZ4_of_Hadoop_is_copied_into_a_codec_that_others_read()
    {
        using var file = Open(ParquetLayouts.Repeated("map", Repetition.Required, Compression.Lz4Hadoop));

        var copy = TestFile.Write(file, ReadAll(file), _ => true);

        Assert.Equal(duck.Rows(ParquetLayouts.Repeated("map", Repetition.Required)), duck.Rows(copy));
    }

    [Fact]
    public async Task A_row_past_the_size_limit_is_rejected_and_still_copied_whole()
    {
        var input = duck.Write("select 1.5::double v, repeat('x', if(i = 1, 5000, 1)) s, range(if(i = 2, 5000, 1)) list from range(4) rows(i)");
        using var file = Open(input, new RecordLimits(MaxBytes: 1000));

        var records = ReadAll(file);

        const string Sound = "v=1.5 s='x' list[0]=0";
        Assert.Equal([Sound, Reasons.OverLimit, Reasons.OverLimit, Sound], await Visits.OfAsync(file.Format, records));
        Assert.Equal(duck.Rows(input), duck.Rows(TestFile.Write(file, records, _ => true)));
    }

    [Fact]
    public void An_encrypted_file_is_refused_when_it_is_opened()
    {
        using var bytes = new MemoryStream();
        using var encryption = new FileEncryptionPropertiesBuilder(new byte[16]).Build();
        using var properties = new WriterPropertiesBuilder().Encryption(encryption).Build();
        using (var writer = new ParquetFileWriter(bytes, [new Column<double>("v")], null, properties))
        {
            writer.Close();
        }

        Assert.Contains("it is encrypted", Assert.Throws<StageException>(() => Open(bytes.ToArray())).Message);
    }

    [Fact]
    public void An_unfinished_copy_has_no_footer_and_a_full_disk_is_named()
    {
        using var unfinished = new MemoryStream();
        using (var file = Open(ParquetLayouts.Float16()))
        {
            var records = ReadAll(file);
            var writer = file.NewWriter(unfinished, keepsFiller: true);
            Array.ForEach(records, record => writer.Write(record, isSelected: true));

            Assert.Equal("The disk is full.", Assert.Throws<IOException>(() => file.NewWriter(new FullDisk(), keepsFiller: true)).Message);
        }

        Assert.Contains("no footer", Assert.Throws<StageException>(() => Open(unfinished.ToArray())).Message);
    }

    [Fact]
    public void A_damaged_file_is_read_and_copied_or_refused_in_words()
    {
        var random = new Random(5);
        var sound = duck.Write("select sin(i) v, 'r' || i % 3 s, range(i % 3) list from range(30) rows(i)", ", compression uncompressed");
        var refused = 0;
        for (var i = 0; i < 400; i++)
        {
            byte[] damaged = [.. sound];
            damaged[random.Next(5, damaged.Length)] ^= (byte)(1 << random.Next(8));
            try
            {
                using var file = Open(damaged);
                var records = ReadAll(file);
                using var copy = Open(TestFile.Write(file, records, _ => true));
                Assert.Equal(records.Select(record => record.Value.ToArray()), ReadAll(copy).Select(record => record.Value.ToArray()));
            }
            catch (StageException refusal)
            {
                Assert.StartsWith("sample cannot be read as Parquet: ", refusal.Message);
                refused++;
            }
        }

        Assert.InRange(refused, 40, 360);
    }

    [Fact]
    public void A_damaged_page_far_into_the_file_is_refused_with_its_column_before_a_byte_is_written()
    {
        var input = duck.Write("select sin(i) v, 'r' || i late from range(5000) rows(i)", ", compression uncompressed, row_group_size 2048");

        // The length before a text, which now reaches beyond its page.
        input[input.AsSpan().IndexOf("r4500"u8) - 2] = 0x7f;
        using var file = Open(input);
        using var output = new MemoryStream();

        var refusal = Assert.Throws<StageException>(() => file.NewWriter(output, keepsFiller: true));

        Assert.StartsWith("sample cannot be read as Parquet: a page of its column late is damaged", refusal.Message);
        Assert.Equal(0, output.Length);
    }

    internal static IRecordFile Open(byte[] bytes, RecordLimits? limits = null) =>
        RecordFiles.Open(new MemoryStream(bytes), "sample", new FileHints(), limits ?? new RecordLimits());

    internal static InputRecord[] ReadAll(IRecordFile file)
    {
        List<InputRecord> records = [];
        var batch = new InputRecord[300];
        while (file.Read(batch) is > 0 and var count)
        {
            records.AddRange(batch[..count]);
        }

        return [.. records];
    }

    private async Task<string> CopyAndReadFirstAsync(byte[] input)
    {
        using var file = Open(input);
        var records = ReadAll(file);
        var (rows, schema) = (duck.Rows(input), duck.Schema(input));
        foreach (var isSelected in new Func<long, bool>[] { row => row % 5 != 1, row => row == 1, _ => false })
        {
            var copy = TestFile.Write(file, records, isSelected);
            Assert.Equal(rows.Where((_, row) => isSelected(row)), duck.Rows(copy));
            Assert.Equal(schema, duck.Schema(copy));
        }

        return (await Visits.OfAsync(file.Format, records[0]))[0];
    }

    private sealed class FullDisk : MemoryStream
    {
        public override void Write(ReadOnlySpan<byte> buffer) => throw new IOException("The disk is full.");
    }
}
