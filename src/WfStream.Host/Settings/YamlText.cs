using System.Text.Json;
using WfStream.Actors.Publishing;

namespace WfStream.Host.Settings;

/// <summary>Writes texts so that YAML reads them back.</summary>
internal static class YamlText
{
    // JSON's strings are YAML's too, except that YAML escapes a character beyond 16 bits whole.
    public static string InQuotes(string text) => $"\"{string.Concat(text.EnumerateRunes().Select(rune =>
        rune.IsBmp ? JsonEncodedText.Encode(rune.ToString(), EventJson.Readable.Encoder).Value : rune.ToString()))}\"";
}
