using WfStream.Actors.Decoding;
using WfStream.Actors.Errors;
using WfStream.Actors.Events;
using WfStream.Actors.Sources;
using WfStream.Solvers.Anchored.Profiles;

namespace WfStream.Actors.Rules;

/// <summary>A decoder that also holds its records to the user's rules, and can write one without its faulty fields.</summary>
internal interface IRuledDecoder : IRecordDecoder
{
    /// <summary>Whether a record with faulty fields is to go on without them.</summary>
    bool Blanks { get; }

    /// <summary>By each path that rules name, what they ask of it.</summary>
    IReadOnlyDictionary<string, string[]> Clauses { get; }

    /// <summary>
    /// Checks the window that has just been decoded. A <see cref="SettingException"/> means that a rule is wrong.
    /// </summary>
    RuleFindings Check(ReadOnlySpan<InputRecord> records, FieldChoice choice);

    /// <summary>The record without its faults, or null if it cannot be written so. The next window may be decoding.</summary>
    BlankedRecord? Blank(in InputRecord record, IReadOnlyList<Fault> faults, FieldChoice choice);
}

/// <summary>What the rules have to say of one window.</summary>
/// <param name="Breaches">What each record breaks, by its place in the window. Those that break nothing are left out.</param>
/// <param name="Trusted">The trusted range of each judged number, or null if none has one.</param>
/// <param name="Failures">On how many records each check could not be evaluated, or null if on none.</param>
/// <param name="News">What the operator should hear.</param>
internal sealed record RuleFindings(
    IReadOnlyDictionary<int, Breach[]> Breaches,
    TrustedRange[]? Trusted,
    IReadOnlyDictionary<string, int>? Failures,
    IReadOnlyList<StreamEvent> News);

/// <summary>A value to take out of a record.</summary>
/// <param name="Field">Its path. In a list that has <c>[]</c> in place of the index, and the value tells the element.</param>
/// <param name="Value">The value, if it is a number.</param>
internal readonly record struct Fault(string Field, double Value);

/// <summary>A record's value with some fields empty, and their paths.</summary>
internal sealed record BlankedRecord(byte[] Value, IReadOnlyList<string> Fields);
