package io.github.xqrest.engine.update;

import static io.github.xqrest.engine.update.Change.Place.AFTER;
import static io.github.xqrest.engine.update.Change.Place.BEFORE;
import static io.github.xqrest.engine.update.Change.Place.FIRST;
import static io.github.xqrest.engine.update.Change.Place.INTO;
import static io.github.xqrest.engine.update.Change.Place.LAST;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.DocumentHome;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.xml.Xml;
import java.util.List;
import java.util.Map;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.value.ObjectValue;

/** The functions that the parser turns updating expressions into. */
public final class UpdateSyntaxFunctions {
    public static final String NAMESPACE = Namespaces.INTERNAL + ":update";

    /** The function that ends a {@code modify} clause. It applies the clause's updates to the copies, so no update escapes the clause. */
    public static final String END_MODIFY = "end-modify";

    private UpdateSyntaxFunctions() {}

    public static Library library(Xml xml) {
        Library library = new Library(NAMESPACE)
                .returningOnlyData()
                .effect("copy($site as item(), $node as item()*) as node()", call -> copy(call, xml))
                .effect("begin-modify($copies as node()*) as item()", UpdateSyntaxFunctions::beginModify)
                .effect(
                        END_MODIFY + "($modification as item(), $clause as item()*) as node()*",
                        call -> Values.sequence(WorkContext.of(call).updates().endModify((PendingUpdates.Modification)
                                ((ObjectValue<?>) call.item(0)).getObject())))
                .update(
                        "delete($site as item(), $targets as item()*)",
                        call -> standard(call).delete(call.value(1)))
                .update(
                        "replace($site as item(), $target as item()*, $nodes as item()*)",
                        call -> targets(call.value(1), xml)
                                .forEach(target ->
                                        standard(call).replace(target, inserted(call.value(2), target, true, xml))))
                .update(
                        "replace-value($site as item(), $target as item()*, $value as item()*)",
                        call -> targets(call.value(1), xml)
                                .forEach(target -> standard(call).replaceValue(target, call.value(2))))
                .update(
                        "rename($site as item(), $target as item()*, $name as item()*)",
                        call -> targets(call.value(1), xml)
                                .forEach(target -> standard(call).rename(target, call.value(2))));
        Map.of("before", BEFORE, "after", AFTER, "first", FIRST, "into", INTO, "last", LAST)
                .forEach((word, place) -> library.update(
                        "insert-" + word + "($site as item(), $nodes as item()*, $target as item()*)",
                        call -> targets(call.value(2), xml)
                                .forEach(target -> standard(call)
                                        .insert(
                                                inserted(call.value(1), target, place == BEFORE || place == AFTER, xml),
                                                place,
                                                target))));
        return withStatements(library, xml);
    }

    /** The standard wants one target, so it gets the whole value to check. */
    private static List<? extends GroundedValue> targets(GroundedValue given, Xml xml) {
        return xml.has(Profile.Switch.MANY_TARGETS) ? Values.items(given) : List.of(given);
    }

    private static GroundedValue inserted(GroundedValue content, GroundedValue target, boolean beside, Xml xml) {
        return xml.has(Profile.Switch.INHERIT_DEFAULT_NAMESPACE) && target.head() instanceof NodeInfo node
                ? DefaultNamespaceFilter.adopted(content, beside ? node.getParent() : node, xml)
                : content;
    }

    private static List<Item> stored(GroundedValue targets, Xml xml) {
        List<Item> items = Values.items(targets);
        if (xml.has(Profile.Switch.LIVE_NODES)
                && items.stream().anyMatch(item -> item instanceof NodeInfo node && DocumentHome.of(node) == null)) {
            throw QueryException.of(
                    "exerr:ERROR",
                    "An update statement cannot change a constructed node. Store it first, or use copy and modify.");
        }
        return items;
    }

    /** eXist's statements take any number of targets. */
    private static Library withStatements(Library library, Xml xml) {
        Map.of("preceding", BEFORE, "following", AFTER, "into", LAST)
                .forEach((word, place) -> library.update(
                        "statement-insert-" + word + "($site as item(), $nodes as item()*, $targets as item()*)",
                        call -> stored(call.value(2), xml)
                                .forEach(target -> sequential(call).insert(call.value(1), place, target))));
        return library.update(
                        "statement-delete($site as item(), $targets as item()*)",
                        call -> sequential(call).delete(Values.sequence(stored(call.value(1), xml))))
                .update(
                        "statement-rename($site as item(), $targets as item()*, $name as item()*)",
                        call -> stored(call.value(1), xml)
                                .forEach(target -> sequential(call).rename(target, call.value(2))))
                .update(
                        "statement-value($site as item(), $targets as item()*, $value as item()*)",
                        call -> stored(call.value(1), xml).forEach(target -> setValue(target, call)))
                .update(
                        "statement-replace($site as item(), $targets as item()*, $nodes as item()*)",
                        call -> stored(call.value(1), xml).forEach(target -> replace(target, call)));
    }

    private static GroundedValue beginModify(Call call) {
        List<NodeInfo> copies = Values.each(Values.items(call.value(0)), NodeInfo.class::cast);
        return new ObjectValue<>(WorkContext.of(call).updates().beginModify(copies));
    }

    private static void setValue(Item target, Call call) {
        if (target instanceof NodeInfo element && Nodes.isElement(element)) {
            sequential(call).replaceChildren(element, call.value(2));
        } else {
            sequential(call).replaceValue(target, call.value(2));
        }
    }

    /** In eXist, to replace an attribute or text is to replace its value. */
    private static void replace(Item target, Call call) {
        if (Nodes.isAttribute(target) || Nodes.isText(target)) {
            sequential(call).replaceValue(target, call.value(2));
        } else {
            sequential(call).replace(target, call.value(2));
        }
    }

    private static Updater standard(Call call) {
        return new Updater(UpdateSite.of(call), false);
    }

    private static Updater sequential(Call call) {
        return new Updater(UpdateSite.of(call), true);
    }

    private static GroundedValue copy(Call call, Xml xml) {
        GroundedValue value = call.value(1);
        if (value.getLength() != 1 || !(value.head() instanceof NodeInfo node)) {
            throw QueryException.of(
                    "err:XUTY0013",
                    "Only one node can be copied for an update, not "
                            + (value.getLength() == 1 ? value.toShortString() : value.getLength() + " items") + ".");
        }
        return TreeRewriter.copy(node, UpdateSite.of(call), xml);
    }
}
