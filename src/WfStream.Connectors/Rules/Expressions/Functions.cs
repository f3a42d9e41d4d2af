using System.Collections.Concurrent;
using Cel;
using Cel.Internal;
using WfStream.Actors.Errors;
using WfStream.Connectors.Fields;
using WfStream.Connectors.Rules.Model;

namespace WfStream.Connectors.Rules.Expressions;

/// <summary>
/// CEL's standard functions, from the library, and the few that must be bounded or must know a record's values.
/// </summary>
internal static class Functions
{
    private const string Abs = "math.abs";

    private static readonly string[] Tests = ["contains", "startsWith", "endsWith"];
    private static readonly ConcurrentDictionary<string, List<FunctionRegistration>> Library = Load();

    /// <summary>Binds a call. A method's receiver is its first argument.</summary>
    public static Term Bind(string name, Term[] arguments) => (name, arguments) switch
    {
        ("matches", [var text, var pattern]) => Matches(text, pattern),
        ("dyn", [var only]) => only,
        (Abs, [var only]) => Unary(only, Absolute),
        ("size", [var only]) => Unary(only, Size),
        ("double", [var only]) => Unary(only, value => Operators.AsNumber(value) switch
        {
            long or ulong => Operators.Calculate('+', value, 0m, Scope.None),
            var number => number ?? Call(name, [value]),
        }),
        ("string", [var only]) => Unary(only, value =>
            value is bool || Operators.AsNumber(value) is not null ? Operators.KeyOf(value) : Call(name, [value])) with
        { IsText = true },
        ("timestamp", [var only]) => Unary(only, Timestamp),
        _ => FromLibrary(name, arguments),
    };

    private static ConcurrentDictionary<string, List<FunctionRegistration>> Load()
    {
        ConcurrentDictionary<string, List<FunctionRegistration>> functions = [];
        CelFunctions.InitializeFunctions(functions);

        // Only the standard's, whose results are no larger than their arguments.
        string[] kept =
            ["bool", "bytes", "double", "int", "uint", "string", "timestamp", "duration", "size", "matches", .. Tests];
        return new(functions.Where(function => kept.Contains(function.Key) || function.Key.StartsWith("get", StringComparison.Ordinal)));
    }

    private static Term Unary(Term argument, Func<object, object> apply) => Term.Over([argument], isBoolean: false, scope =>
        argument.Run(scope) is var value && value is Failure ? value
        : value is not string || scope.SpendOn(value) ? apply(value)
        : Failure.TooCostly);

    private static Term FromLibrary(string name, Term[] arguments)
    {
        if (!Library.TryGetValue(name, out var overloads))
        {
            var near = NearMiss.Among([.. Library.Keys.Order(), Abs], name) ?? (name == "abs" ? Abs : null);
            throw new FormatException($"there is no function {name}{(near is null ? "" : $"; did you mean {near}")}");
        }

        if (!overloads.Exists(overload => overload.ArgsTypes.Length == arguments.Length))
        {
            throw new FormatException($"{name} is given the wrong number of arguments");
        }

        return Term.Over(arguments, isBoolean: name == "bool" || Tests.Contains(name), scope =>
        {
            var values = Array.ConvertAll(arguments, argument => argument.Run(scope));
            return Array.Find(values, value => value is Failure)
                ?? (Array.TrueForAll(values, scope.SpendOn) ? Call(name, values) : Failure.TooCostly);
        });
    }

    private static object Call(string name, object[] values)
    {
        var plain = Array.ConvertAll(
            values, value => value is not Numeral numeral ? value : name is "int" or "uint" ? numeral.Number : numeral.Text);
        if (name is "int" or "uint" && plain is [decimal number])
        {
            plain[0] = decimal.Truncate(number);
        }

        try
        {
            return Library.TryGetFunctionWithArgValues(name, plain, out var function)
                ? Operators.Adopt(function(plain))
                : Refusal(name, values);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // The library throws the runtime's exceptions as well as its own, and their messages quote the value.
            return Refusal(name, values);
        }
    }

    private static Failure Refusal(string name, object[] values) =>
        new($"{name} cannot take what it is given: {string.Join(" and ", values.Select(Operators.NameOf))}");

    private static Term Matches(Term text, Term pattern)
    {
        if (!pattern.IsConstant || pattern.Run(Scope.None) is not string written)
        {
            throw new FormatException("the pattern of matches must be written out, so that its cost is known");
        }

        try
        {
            var regex = Patterns.Compile(written);
            return Term.Over([text], isBoolean: true, scope => text.Run(scope) switch
            {
                Failure failure => failure,
                var value when Operators.AsText(value) is { } words =>
                    scope.SpendOn(words) ? Term.Of(regex.IsMatch(words)) : Failure.TooCostly,
                var value => Refusal("matches", [value]),
            });
        }
        catch (FormatException error)
        {
            throw new FormatException($"the pattern {error.Message}");
        }
    }

    private static object Absolute(object value) => Operators.AsNumber(value) is not { } number ? Refusal(Abs, [value])
        : Operators.ToDouble(number) < 0 ? Operators.Calculate('-', 0L, number, Scope.None)
        : number;

    private static object Size(object value) => value switch
    {
        List<object> list => (long)list.Count,
        Dictionary<string, object> map => (long)map.Count,
        _ => Call("size", [value]),
    };

    // A record's time is read as it is everywhere else, and not only in RFC 3339.
    private static object Timestamp(object value)
    {
        var seconds = value switch
        {
            long or ulong => double.NaN,
            _ when Operators.AsNumber(value) is { } count =>
                Operators.ToDouble(count) / TimeText.CountsPerSecond(Operators.ToDouble(count)),
            string text => TimeText.Read(System.Text.Encoding.UTF8.GetBytes(text), isDayFirst: false),
            _ => double.NaN,
        };
        var isTime = seconds >= DateTimeOffset.MinValue.ToUnixTimeSeconds()
            && seconds < DateTimeOffset.MaxValue.ToUnixTimeSeconds();
        return Call("timestamp", [isTime ? DateTimeOffset.UnixEpoch.AddTicks(10 * (long)Math.Round(seconds * 1e6)) : value]);
    }
}
