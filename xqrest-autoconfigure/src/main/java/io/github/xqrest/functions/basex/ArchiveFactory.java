package io.github.xqrest.functions.basex;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Bytes;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.FunctionOptions;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Types;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.resources.Folders;
import io.github.xqrest.engine.resources.ResourcePolicy;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.functions.Archive;
import io.github.xqrest.functions.ArchiveWriter;
import io.github.xqrest.functions.Binaries;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.DateTimeValue;

/** Makes archives from the arguments of the {@code archive:} functions. */
final class ArchiveFactory {
    private ArchiveFactory() {}

    /** Returns a source that makes the members one at a time, from the entries at an index and the contents after them. */
    static Consumer<Consumer<Archive.Member>> members(Call call, int index) {
        List<Item> entries = Values.items(call.value(index));
        boolean takesNodes = Codebase.of(call).engine().xml().has(Profile.Switch.BASEX_FILES);
        return action -> {
            AtomicInteger count = new AtomicInteger();
            call.forEach(index + 1, content -> {
                int at = count.getAndIncrement();
                if (at < entries.size()) {
                    action.accept(member(
                            entries.get(at),
                            takesNodes && content instanceof NodeInfo
                                    ? Values.string(content.getStringValue())
                                    : content));
                }
            });
            if (count.get() != entries.size()) {
                throw QueryException.of(
                        "archive:number", "There are " + entries.size() + " entries but " + count + " contents.");
            }
        };
    }

    private static Archive.Member member(Item entry, Item content) {
        Map<String, GroundedValue> given = new HashMap<>();
        (Nodes.isElement(entry) ? Nodes.attributes((NodeInfo) entry) : List.<NodeInfo>of())
                .forEach(attribute -> given.put(attribute.getLocalPart(), attribute));
        // The sizes are accepted because an entry from archive:entries has them.
        FunctionOptions attributes = new FunctionOptions(
                "archive:entry", given, "last-modified", "compression-level", "encoding", "size", "compressed-size");
        String name = Values.text(entry);
        String level = requireNonNullElse(attributes.text("compression-level"), "-1");
        String modified = attributes.text("last-modified");
        Item time = modified == null ? null : Types.cast(modified, BuiltInAtomicType.DATE_TIME);
        if (name.isEmpty() || !level.matches("-1|\\d") || (modified != null && time == null)) {
            throw QueryException.of(
                    "archive:descriptor",
                    "An entry needs a name, a compression-level from 0 to 9, and last-modified as xs:dateTime.");
        }
        if (!(content instanceof AtomicValue)) {
            throw QueryException.of(
                    "err:XPTY0004", "The content of " + name + " is text or binary. Serialize a node first.");
        }
        byte[] binary = Values.bytes(content);
        byte[] bytes = binary != null
                ? binary
                : Binaries.encode(
                        content.getStringValue(),
                        Binaries.charset(requireNonNullElse(attributes.text("encoding"), "UTF-8"), "archive:encode"),
                        "archive:encode");
        return Archive.Member.of(
                name,
                time instanceof DateTimeValue dated
                        ? ConvertFunctions.instantOf(dated).toEpochMilli()
                        : System.currentTimeMillis(),
                Integer.parseInt(level),
                Bytes.of(bytes));
    }

    static List<Archive.Member> filesOf(Call call, Resources resources) {
        List<Folders.Member> files = new Folders(resources).files(call.string(0), call.baseUri());
        if (files == null || files.stream().anyMatch(file -> file.path().isEmpty())) {
            throw QueryException.of("file:no-dir", call.string(0) + " is not a folder.");
        }
        FunctionOptions options = optionsAt(call, 1);
        boolean deep = options.text("recursive") == null || options.flag("recursive");
        String top =
                options.flag("root-dir") ? ResourcePolicy.toPath(call.string(0)).getFileName() + "/" : "";
        Set<String> wanted = new LinkedHashSet<>(call.strings(2));
        List<Archive.Member> members = new ArrayList<>();
        for (Folders.Member file : files) {
            if (call.isEmpty(2) ? deep || !file.path().contains("/") : wanted.remove(file.path())) {
                try {
                    members.add(
                            Archive.Member.of(top + file.path(), file.content().lastModified(), -1, file.content()));
                } catch (IOException failure) {
                    throw failed(failure);
                }
            }
        }
        if (!wanted.isEmpty()) {
            throw QueryException.of(
                    "file:not-found", "There is no file " + wanted.iterator().next() + " in " + call.string(0) + ".");
        }
        return members;
    }

    private static FunctionOptions optionsAt(Call call, int index) {
        return index == 1
                ? new FunctionOptions(
                        "archive:create-from", call.entries(index), "format", "algorithm", "recursive", "root-dir")
                : new FunctionOptions("archive:create", call.entries(index), "format", "algorithm");
    }

    static Bytes create(Consumer<Consumer<Archive.Member>> members, Call call, int indexOfOptions) {
        FunctionOptions options = optionsAt(call, indexOfOptions);
        String format = requireNonNullElse(options.text("format"), "zip").toLowerCase(Locale.ROOT);
        String algorithm = requireNonNullElse(options.text("algorithm"), "deflate");
        if (!(format + " " + algorithm).matches("zip (deflate|stored)|gzip deflate")) {
            throw QueryException.of(
                    "archive:format", "There is no format " + format + " with the algorithm " + algorithm + ".");
        }
        try {
            ArchiveWriter writer = new ArchiveWriter(format.equals("zip"));
            AtomicInteger count = new AtomicInteger();
            members.accept(member -> {
                try {
                    count.incrementAndGet();
                    writer.add(
                            algorithm.equals("stored")
                                    ? new Archive.Member(member.entry(), 0, member.content())
                                    : member);
                } catch (IOException failure) {
                    throw failed(failure);
                }
            });
            if (format.equals("gzip") && count.get() != 1) {
                throw QueryException.of("archive:single", "A gzip archive has one entry.");
            }
            return writer.finish();
        } catch (IOException failure) {
            throw failed(failure);
        }
    }

    static QueryException failed(IOException failure) {
        return QueryException.of(
                "archive:error",
                "The archive cannot be read or written: "
                        + (failure instanceof FileSystemException
                                ? failure.getClass().getSimpleName()
                                : failure.getMessage()));
    }
}
