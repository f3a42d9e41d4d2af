using WfStream.Actors.Errors;
using WfStream.Actors.Events;
using WfStream.Connectors.Rules;
using WfStream.Host.Settings;

namespace WfStream.Host.Rules;

/// <summary>Gathers the rules of a command from its settings file and its contract.</summary>
internal static class RulebookReader
{
    /// <param name="values">The command's settings.</param>
    /// <param name="stream">The input's name, which picks among a contract's objects.</param>
    public static Rulebook Read(SettingValues values, string stream)
    {
        values.Refuse(
            $"needs {RuleSettings.Contract.Flag}", values.IsSet(RuleSettings.Contract) ? [] : [RuleSettings.ContractObject]);
        var contract = values.Get(RuleSettings.Contract) is { } path
            ? ReadContract(path, values.Get(RuleSettings.ContractObject), stream)
            : new Contract();
        var rules = values.SectionOf(RuleSettings.Rules)?.Members.Select(RuleSection.ReadRule) ?? [];
        var checks = values.SectionOf(RuleSettings.Checks)?.Members.Select(RuleSection.ReadCheck) ?? [];
        return new Rulebook([.. rules, .. contract.Rules], [.. checks]) { Unenforced = [.. contract.Unenforced.Distinct()] };
    }

    /// <summary>What to tell the user before the first record, or null if there is nothing.</summary>
    public static string? Caveats(Rulebook rulebook) => rulebook.Unenforced is { Count: > 0 } clauses
        ? $"{Words.Count(clauses.Count)} of the contract's clauses {(clauses.Count == 1 ? "is" : "are")} not enforced:"
            + string.Concat(clauses.Select(clause => $"\n  {clause}"))
        : null;

    public static Contract ReadContract(string path, string? objectName, string stream)
    {
        if (YamlPlace.Load(path, "contract") is not [{ IsMapping: true } root])
        {
            throw Unknown(path);
        }

        if (root["apiVersion"] is not null || root["kind"]?.Text == "DataContract")
        {
            return OdcsReader.Read(root, objectName, stream);
        }

        string[] marks = ["$schema", "properties", "$ref", "allOf", "required", "items"];
        return !root.Members.Any(member => marks.Contains(member.Key)) ? throw Unknown(path)
            : objectName is null ? JsonSchemaReader.Read(root)
            : throw new SettingException(
                $"{RuleSettings.ContractObject.Flag} is for the Open Data Contract Standard, and {path} is a JSON Schema.");
    }

    private static SettingException Unknown(string path) => new(
        $"The contract {path} is neither in the Open Data Contract Standard, which has 'apiVersion', nor a JSON Schema with "
        + "'properties'. A settings file with 'rules' goes with --config.");
}
