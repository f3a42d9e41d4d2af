using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace WfStream.Host.Tests.Architecture;

/// <summary>
/// Holds a project's source to an order of its folders. It reads source, since a compiled assembly has lost both its
/// folders and its uses of constants. Only names need looking at: a type that is used without being named, as through
/// <c>var</c>, is named by whatever hands it over.
/// </summary>
/// <param name="project">The project's name, which is its root namespace.</param>
/// <param name="order">Its folders, each of which may use those before it.</param>
internal sealed class Layers(string project, List<string> order)
{
    private const string Root = ".";

    private static readonly SyntaxTree ImplicitUsings = CSharpSyntaxTree.ParseText(
        "global using System; global using System.Collections.Generic; global using System.Linq;");

    /// <summary>Enough for names to be resolved. The project need not compile against it.</summary>
    private static readonly MetadataReference CoreLibrary = MetadataReference.CreateFromFile(typeof(object).Assembly.Location);

    /// <summary>Each way in which the files break the order. Their paths start at the project's folder.</summary>
    public List<string> Breaches(IEnumerable<(string Path, string Text)> files)
    {
        var trees = files.Select(file => CSharpSyntaxTree.ParseText(file.Text, path: file.Path)).ToList();
        var folders = trees.Select(FolderOf).Distinct().ToList();
        return
        [
            .. folders.Except(order).Select(folder => $"{folder} is not listed"),
            .. order.Except(folders).Select(folder => $"{folder} is listed, but has no source"),
            .. trees.SelectMany(MisplacedNamespaces),
            .. UpwardUses([.. trees.Where(tree => order.Contains(FolderOf(tree)))]).Distinct(),
        ];
    }

    private static string FolderOf(SyntaxTree tree) =>
        tree.FilePath.LastIndexOf('/') is >= 0 and var end ? tree.FilePath[..end] : Root;

    /// <summary>The names by which another file can reach this one: those of its types and its extension methods.</summary>
    private static IEnumerable<string> DeclaredNames(SyntaxTree tree) => tree.GetRoot()
        .DescendantNodes(node => node is CompilationUnitSyntax or BaseNamespaceDeclarationSyntax or TypeDeclarationSyntax)
        .Select(node => node switch
        {
            BaseTypeDeclarationSyntax { Parent: not TypeDeclarationSyntax } type => type.Identifier.Text,
            DelegateDeclarationSyntax type => type.Identifier.Text,
            MethodDeclarationSyntax method when IsExtension(method) => method.Identifier.Text,
            _ => null,
        })
        .OfType<string>();

    private static bool IsExtension(MethodDeclarationSyntax method) => method.Parent is ExtensionBlockDeclarationSyntax
        || method.ParameterList.Parameters.Any(parameter => parameter.Modifiers.Any(SyntaxKind.ThisKeyword));

    private int LayerOf(SyntaxTree tree) => order.IndexOf(FolderOf(tree));

    private IEnumerable<string> MisplacedNamespaces(SyntaxTree tree)
    {
        string expected = string.Join('.', [project, .. FolderOf(tree).Split('/').Where(part => part is not (Root or "Api"))]);
        return tree.GetRoot().ChildNodes().OfType<BaseNamespaceDeclarationSyntax>()
            .Where(declared => $"{declared.Name}" != expected)
            .Select(_ => $"{tree.FilePath} is not in the namespace {expected}");
    }

    /// <summary>Resolving a name is slow, so it is done only where a later folder declares one that is spelled alike.</summary>
    private IEnumerable<string> UpwardUses(List<SyntaxTree> trees)
    {
        var compilation = CSharpCompilation.Create(project, [ImplicitUsings, .. trees], [CoreLibrary]);
        var layersOf = trees.SelectMany(DeclaredNames, (tree, name) => (tree, name))
            .ToLookup(each => each.name, each => LayerOf(each.tree));
        return
            from tree in trees
            let layer = LayerOf(tree)
            let model = compilation.GetSemanticModel(tree)
            from name in tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
            where layersOf[name.Identifier.Text].Any(other => other > layer)
            let meaning = model.GetSymbolInfo(name)
            from symbol in meaning.Symbol is { } certain ? [certain] : meaning.CandidateSymbols
            where symbol is not INamespaceSymbol
            from home in symbol.DeclaringSyntaxReferences
            where LayerOf(home.SyntaxTree) > layer
            select $"{tree.FilePath} uses {name.Identifier} of {FolderOf(home.SyntaxTree)}, which is listed later";
    }
}
