package io.github.xqrest.functions.exist;

import static io.github.xqrest.functions.common.Utilities.RANDOM;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.content.JavaValues;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.ModuleUris;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Provenance;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Types;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.compile.DeclaredFunction;
import io.github.xqrest.engine.resources.DeployedFiles;
import io.github.xqrest.engine.resources.XInclude;
import io.github.xqrest.engine.update.Updater;
import io.github.xqrest.engine.xml.TreeBuilder;
import io.github.xqrest.functions.Binaries;
import io.github.xqrest.functions.Digests;
import io.github.xqrest.functions.QueryLog;
import io.github.xqrest.functions.common.Converters;
import io.github.xqrest.functions.common.LibraryContext;
import io.github.xqrest.functions.common.Utilities;
import io.github.xqrest.store.DocumentStore;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.UnaryOperator;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.value.DoubleValue;
import net.sf.saxon.value.QNameValue;
import net.sf.saxon.value.StringValue;

/** eXist's {@code util:} module. */
record ExistUtilFunctions(DocumentStore store, LibraryContext context) {
    private static final String FAILURE = "exerr:ERROR";

    /** The namespace in which eXist derives a UUID from a name. */
    private static final String UUID_NAMESPACE = "a99c2b0367c449fbb812aa4c12099e65";

    Library library() {
        QueryLog log = context.log();
        Library library = new Library(Namespaces.exist("util"))
                .action(
                        "log($level as xs:string, $message as item()*)",
                        call -> log.write(call, call.string(0), call.value(1)))
                .action(
                        "log-app($level as xs:string, $logger as xs:string, $message as item()*)",
                        call -> log.write(call, call.string(0), Values.concat(call.value(1), call.value(2))))
                .action("log-system-out($message as item()*)", call -> log.write(call, "info", call.value(0)))
                .action("log-system-err($message as item()*)", call -> log.write(call, "warn", call.value(0)))
                .action("wait($milliseconds as xs:integer)", Utilities::sleep)
                .effect(
                        "uuid([$name as item()]) as xs:string",
                        call -> call.isEmpty(0)
                                ? Utilities.uuid(call)
                                : Values.string(
                                        UUID.nameUUIDFromBytes(uuidName(call)).toString()))
                .effect("random([$max as xs:integer]) as xs:numeric", ExistUtilFunctions::random)
                .effect(
                        "system-dateTime() as xs:dateTime",
                        call -> JavaValues.fromJava(OffsetDateTime.now(ZoneId.systemDefault()), context.xml()))
                .effect(
                        "system-date() as xs:date",
                        call -> now(DateTimeFormatter.ISO_OFFSET_DATE, BuiltInAtomicType.DATE))
                .effect(
                        "system-time() as xs:time",
                        call -> now(DateTimeFormatter.ISO_OFFSET_TIME, BuiltInAtomicType.TIME))
                .pure(
                        "hash($message as item(), $algorithm as xs:string[, $base64 as xs:boolean?]) as xs:string",
                        ExistUtilFunctions::hash)
                .pure(
                        "base64-encode($text as xs:string?[, $trim as xs:boolean?]) as xs:string?",
                        call -> call.isEmpty(0) ? Values.EMPTY : Utilities.base64Encode(call))
                .pure(
                        "base64-encode-url-safe($text as xs:string?) as xs:string?",
                        call -> call.isEmpty(0)
                                ? Values.EMPTY
                                : Values.string(
                                        Base64.getUrlEncoder().withoutPadding().encodeToString(utf8(call))))
                .pure("binary-to-string($binary as item()?[, $encoding as xs:string?]) as xs:string?", this::text)
                .pure(
                        "string-to-binary($text as xs:string?[, $encoding as xs:string?]) as xs:base64Binary?",
                        call -> call.isEmpty(0)
                                ? Values.EMPTY
                                : Values.binary(Binaries.encode(call.string(0), charset(call), FAILURE)))
                .pure(
                        "unescape-uri($text as xs:string, $encoding as xs:string) as xs:string",
                        call -> Values.string(
                                XmldbFunctions.decoded(call.string(0).replace('+', ' '), charset(call))))
                .read("binary-doc($path as xs:string?) as xs:base64Binary?", call -> {
                    byte[] bytes =
                            call.isEmpty(0) ? null : context.resources().bytesAsPut(call.string(0), call.baseUri());
                    return bytes == null ? Values.EMPTY : Values.binary(bytes);
                })
                .read("binary-doc-available($path as xs:string?) as xs:boolean", this::isBinary)
                .read(
                        "document-name($node-or-path as item()?) as xs:string?",
                        call -> part(call, DatabaseTree::nameOf, false))
                .read(
                        "collection-name($node-or-path as item()?) as xs:string?",
                        call -> part(call, DatabaseTree::parentOf, likeExist()))
                .effect("expand($nodes as node()*[, $options as xs:string?]) as node()*", this::expand)
                .effect(
                        "deep-copy($item as item()?) as item()?",
                        call -> call.optionalItem(0) instanceof NodeInfo node ? copy(node) : call.value(0))
                .pure(
                        "parse($text as xs:string?) as document-node()?",
                        call -> call.isEmpty(0)
                                ? Values.EMPTY
                                : context.xml().parser().parse(call.string(0)))
                .effect(
                        "function($name as xs:QName, $arity as xs:integer) as function(*)",
                        ExistUtilFunctions::function)
                .effect(
                        "call($function as function(*)[, $argument as item()*...]) as item()*",
                        call -> call.apply((FunctionItem) call.item(0), call.valuesFrom(1)));
        return library.adopting(
                        library, Map.of("is-binary-doc", "binary-doc-available", "base64-decode", "binary-to-string"))
                .pure(
                        "parse-html($html as xs:anyAtomicType?[, $options as item()?]) as document-node()?",
                        call -> Converters.parseHtml(call, context))
                .effect("exclusive-lock($nodes as node()*, $value as item()*) as item()*", call -> call.value(1))
                .effect("shared-lock($nodes as node()*, $value as item()*) as item()*", call -> call.value(1))
                .effect(
                        "index-keys($nodes as node()*, $start as xs:string?, $report as function(*), $most as xs:integer?[, $index as xs:string]) as item()*",
                        IndexKeys::list)
                .pure("integer-to-base($value as xs:integer, $base as xs:integer) as xs:string", Utilities::toBase)
                .pure("base-to-integer($value as xs:string, $base as xs:integer) as xs:integer", Utilities::fromBase);
    }

    private byte[] uuidName(Call call) {
        byte[] namespace = likeExist() ? HexFormat.of().parseHex(UUID_NAMESPACE) : new byte[0];
        byte[] name = utf8(call);
        return ByteBuffer.allocate(namespace.length + name.length)
                .put(namespace)
                .put(name)
                .array();
    }

    private boolean likeExist() {
        return context.xml().has(Profile.Switch.EXIST_FUNCTIONS);
    }

    private static byte[] utf8(Call call) {
        return call.string(0).getBytes(UTF_8);
    }

    private static Charset charset(Call call) {
        return Binaries.charset(call.string(1, "UTF-8"), FAILURE);
    }

    private static GroundedValue now(DateTimeFormatter format, BuiltInAtomicType type) {
        return Values.optional(
                Types.cast(OffsetDateTime.now(ZoneId.systemDefault()).format(format), type));
    }

    private static GroundedValue random(Call call) {
        if (call.longValue(0, 1) < 1) {
            throw DatabaseTree.failure("The maximum of util:random is at least 1.");
        }
        return call.isEmpty(0)
                ? new DoubleValue(RANDOM.nextDouble())
                : Values.integer(RANDOM.nextLong(call.longValue(0, 1)));
    }

    private static GroundedValue hash(Call call) {
        return Values.string(Digests.asText(Digests.of(call.string(1), utf8(call), FAILURE), call.isTrue(2)));
    }

    /** eXist passes a JSON body as bytes, which applications decode with this function. Here the body may be text or parsed already. */
    private GroundedValue text(Call call) {
        Item item = call.optionalItem(0);
        if (item == null) {
            return Values.EMPTY;
        }
        if (item instanceof FunctionItem) {
            return Values.string(context.text().of(item, ""));
        }
        return !context.xml().has(Profile.Switch.BINARY_BODIES)
                        && item instanceof StringValue
                        && item.getStringValue().stripLeading().matches("(?s)[{\\[].*")
                ? Values.string(item.getStringValue())
                : Values.string(Binaries.decode(unencoded(item), charset(call), false, FAILURE));
    }

    /** Returns the bytes of a binary item, and decodes any other item as Base64. */
    private static byte[] unencoded(Item item) {
        byte[] bytes = Values.bytes(item) == null ? Binaries.fromBase64(item.getStringValue()) : Values.bytes(item);
        if (bytes == null) {
            throw DatabaseTree.failure(
                    "The text is not Base64. If it is a request's body, declare its parameter as xs:base64Binary.");
        }
        return bytes;
    }

    private GroundedValue isBinary(Call call) {
        String path = call.isEmpty(0) ? null : DeployedFiles.pathOf(call.string(0));
        if (path == null) {
            return Values.bool(!call.isEmpty(0)
                    && !DeployedFiles.isXml(call.string(0))
                    && context.resources().bytes(call.string(0), call.baseUri()) != null);
        }
        DatabaseTree.Resource found = tree(call).find(DatabaseTree.path(path));
        return Values.bool(found != null && !found.isXml());
    }

    private GroundedValue part(Call call, UnaryOperator<String> part, boolean ofCollectionsToo) {
        if (call.optionalItem(0) instanceof NodeInfo node) {
            DocumentHome home = DocumentHome.of(node);
            if (home == null) {
                return Values.EMPTY;
            }
            boolean isStored = home instanceof DocumentHome.Stored;
            String path = isStored ? home.uri() : context.resources().deployed().placeOf(ModuleUris.pathOf(home.uri()));
            boolean hasPath = path.contains("/") && (isStored || home.uri().startsWith(ModuleUris.SCHEME + ":"));
            return hasPath ? Values.string(part.apply(path)) : Values.EMPTY;
        }
        String path = call.isEmpty(0) ? null : DeployedFiles.pathOf(call.string(0));
        return path == null
                        || (tree(call).find(DatabaseTree.path(path)) == null
                                && !(ofCollectionsToo && tree(call).hasCollection(DatabaseTree.path(path))))
                ? Values.EMPTY
                : Values.string(part.apply(DatabaseTree.path(path)));
    }

    private GroundedValue expand(Call call) {
        boolean includes = ExistOptions.expandsXIncludes("util:expand", call.string(1));
        List<Item> copies = new ArrayList<>();
        for (Item item : Values.items(call.value(0))) {
            NodeInfo marked = ExistOptions.highlights(call.string(1))
                    ? LuceneFunctions.withMatches((NodeInfo) item, call, context.xml())
                    : null;
            NodeInfo node = requireNonNullElse(marked, (NodeInfo) item);
            if (includes && Nodes.element(node) != null && XInclude.isWithin(node)) {
                NodeInfo expanded = XInclude.expand(node, call.baseUri(), context.resources(), context.xml());
                copies.addAll(Nodes.isDocument(node) ? List.of(expanded) : Nodes.children(expanded));
            } else {
                copies.add(marked != null ? marked : copy(node));
            }
        }
        return Values.sequence(copies);
    }

    private NodeInfo copy(NodeInfo node) {
        if (likeExist()) {
            return Updater.copyOf(node, context.xml());
        }
        if (Nodes.element(node) == null) {
            return node;
        }
        TreeBuilder copy = context.xml().tree().copy(node);
        return Provenance.derived(Nodes.isDocument(node) ? copy.document() : copy.element(), node);
    }

    /** Also finds functions that the calling module declares outside its own namespace. */
    private static GroundedValue function(Call call) {
        StructuredQName name = ((QNameValue) call.item(0)).getStructuredQName();
        return CompiledModule.around(call).stream()
                .flatMap(module -> module.functions().stream())
                .filter(function ->
                        function.parameters().size() == call.longValue(1, 0) && function.isNamed(name, call.baseUri()))
                .map(DeclaredFunction::asItem)
                .findFirst()
                .orElseThrow(() -> QueryException.of(
                        "err:XPST0017", "There is no function " + name.getDisplayName() + "#" + call.string(1) + "."));
    }

    private DatabaseTree tree(Call call) {
        return new DatabaseTree(store, context.resources().deployed(), context.xml(), call);
    }
}
