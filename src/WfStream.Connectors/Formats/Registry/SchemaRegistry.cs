using System.Collections.Concurrent;
using System.Net;
using Confluent.SchemaRegistry;
using WfStream.Actors.Errors;
using WfStream.Connectors.Formats.Avro;
using WfStream.Connectors.Formats.Binary;
using WfStream.Connectors.Formats.Protobuf;

namespace WfStream.Connectors.Formats.Registry;

/// <summary>
/// The schemas of a Confluent Schema Registry, by id or GUID. While the registry cannot answer, fetching waits: only its own
/// word that an id does not exist may count against a record.
/// </summary>
internal sealed class SchemaRegistry
{
    private const int SchemaNotFound = 40403;
    private const int NoSuchRoute = 404;

    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(10);

    private readonly ConcurrentDictionary<SchemaKey, IRecordSchema?> schemas = [];
    private readonly Dictionary<string, string> config;
    private readonly string address;
    private readonly Action<string>? warn;

    /// <param name="urls">One or more, separated by commas. They may hold a user and a password.</param>
    /// <param name="settings">Further settings of Confluent's client, such as <c>ssl.ca.location</c>.</param>
    /// <param name="warn">Told when waiting starts and ends.</param>
    public SchemaRegistry(string urls, IReadOnlyDictionary<string, string> settings, Action<string>? warn = null)
    {
        var uris = Array.ConvertAll(urls.Split(',', StringSplitOptions.TrimEntries), url =>
            Uri.TryCreate(url, UriKind.Absolute, out var uri) && uri.Scheme is "http" or "https"
                ? uri
                : throw new SettingException("--schema-registry must be a URL that starts with http:// or https://."));
        this.warn = warn;
        address = string.Join(',', uris.Select(uri => $"{uri.Scheme}://{uri.Authority}{uri.AbsolutePath.TrimEnd('/')}"));
        config = new() { ["schema.registry.url"] = address };
        if (uris[0].UserInfo.Length > 0)
        {
            config["schema.registry.basic.auth.user.info"] = Uri.UnescapeDataString(uris[0].UserInfo);
        }

        foreach (var (key, value) in settings)
        {
            config[key.StartsWith("schema.registry.", StringComparison.Ordinal) ? key : "schema.registry." + key] = value;
        }

        // Retrying is done here, without end. The client's "retries" count every attempt, so with 0 it would never ask.
        config["schema.registry.max.retries"] = "1";
        config["schema.registry.retries.wait.ms"] = "1";
        try
        {
            new CachedSchemaRegistryClient(config).Dispose();
        }
        catch (Exception error) when (error is ArgumentException or IOException or System.Security.Cryptography.CryptographicException)
        {
            throw new SettingException($"--registry-option is not accepted: {error.Message}");
        }
    }

    /// <summary>Whether the id is known. Its schema is null for JSON Schema, whose records describe themselves.</summary>
    public bool TryGet(SchemaKey id, out IRecordSchema? schema) => schemas.TryGetValue(id, out schema);

    public async Task FetchAsync(IEnumerable<SchemaKey> ids, CancellationToken cancellation)
    {
        using var client = new CachedSchemaRegistryClient(config);
        foreach (var id in ids)
        {
            var pause = TimeSpan.FromMilliseconds(100);
            var hasWaited = false;
            while (await TryFetchAsync(client, id).WaitAsync(cancellation) is { } failure)
            {
                if (!hasWaited)
                {
                    warn?.Invoke($"The schema registry at {address} does not give schema {id} ({failure}). Records wait until it does.");
                }

                await Task.Delay(pause, cancellation);
                (pause, hasWaited) = (pause * 2 < LongestPause ? pause * 2 : LongestPause, true);
            }

            if (hasWaited)
            {
                warn?.Invoke($"The schema registry at {address} answers again.");
            }
        }
    }

    private static async Task CollectAsync(
        CachedSchemaRegistryClient client, Schema schema, HashSet<(string, string, int)> seen, List<(string Name, string Text)> texts)
    {
        foreach (var reference in schema.References ?? [])
        {
            if (seen.Add((reference.Name, reference.Subject, reference.Version)))
            {
                var referenced = await client.GetRegisteredSchemaAsync(reference.Subject, reference.Version, ignoreDeletedSchemas: false);
                await CollectAsync(client, referenced.Schema, seen, texts);
                texts.Add((reference.Name, referenced.SchemaString));
            }
        }
    }

    /// <summary>Returns null once the registry has given an answer, and otherwise what went wrong.</summary>
    private async Task<string?> TryFetchAsync(CachedSchemaRegistryClient client, SchemaKey id)
    {
        Schema schema;
        List<(string Name, string Text)> referenced = [];
        try
        {
            schema = await (id.Guid is null ? client.GetSchemaAsync(id.Number) : client.GetSchemaByGuidAsync(id.ToString()));
            await CollectAsync(client, schema, [], referenced);
        }
        catch (SchemaRegistryException error) when (error.ErrorCode == SchemaNotFound)
        {
            return null;
        }
        catch (SchemaRegistryException error) when (error.ErrorCode == NoSuchRoute && id.Guid is not null)
        {
            // A registry from before GUIDs gave out none, and stray bytes that look like one must not hold up the stream.
            return null;
        }
        catch (SchemaRegistryException error) when (error.Status is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden)
        {
            throw new StageException($"The schema registry at {address} refuses access ({(int)error.Status}). Give credentials with --registry-option basic.auth.user.info=USER:PASSWORD.", error);
        }
        catch (Exception error)
        {
            // A refused connection, a timeout, a proxy's error page: none of them says anything about the record.
            return error.Message;
        }

        if (string.IsNullOrEmpty(schema.SchemaString))
        {
            return "its answer holds no schema";
        }

        schemas[id] = Parse(id, schema, referenced);
        return null;
    }

    private IRecordSchema? Parse(SchemaKey id, Schema schema, List<(string Name, string Text)> referenced)
    {
        try
        {
            return schema.SchemaType switch
            {
                SchemaType.Json => null,
                SchemaType.Protobuf => ProtobufSchema.Registered(ProtoText.Compile(schema.SchemaString, referenced)),
                _ => AvroSchema.Parse(id.ToString(), referenced.Select(reference => reference.Text), schema.SchemaString),
            };
        }
        catch (Exception error)
        {
            var escape = schema.SchemaType == SchemaType.Protobuf ? " Give its descriptors with --descriptor-set." : "";
            throw new StageException($"Schema {id} at {address} cannot be read as {schema.SchemaType}: {error.Message}{escape}", error);
        }
    }
}
