package io.github.xqrest.restxq;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.github.xqrest.compatibility.Profile;
import io.github.xqrest.content.BodyReader;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Types;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.marklogic.MutableMap;
import io.github.xqrest.exchange.Exchange;
import io.github.xqrest.exchange.HttpError;
import io.github.xqrest.routing.Endpoint;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.type.AnyItemType;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.type.JavaExternalObjectType;
import net.sf.saxon.type.UType;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.Cardinality;
import net.sf.saxon.value.HexBinaryValue;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;
import org.springframework.util.StringUtils;

/** Converts request values to the declared type of one parameter. A value that does not fit is answered with 400. */
final class ParameterConverter {
    private final Endpoint.Input input;
    private final ItemType itemType;
    private final BodyReader.Shape shape;
    private final boolean takesStrings;

    ParameterConverter(Endpoint.Input input) {
        this.input = input;
        this.itemType = input.type().getPrimaryType();
        this.shape = BodyReader.Shape.of(input.type());
        this.takesStrings = itemType.getUType().overlaps(UType.STRING.union(UType.UNTYPED_ATOMIC));
    }

    Endpoint.Input input() {
        return input;
    }

    BodyReader.Shape shape() {
        return shape;
    }

    boolean takesMany() {
        return Cardinality.allowsMany(input.type().getCardinality());
    }

    boolean takesNone() {
        return Cardinality.allowsZero(input.type().getCardinality());
    }

    boolean takesMutableMap() {
        return itemType instanceof JavaExternalObjectType;
    }

    GroundedValue fromRequest(List<String> sent, Exchange exchange) {
        if (itemType == BuiltInAtomicType.STRING && sent.size() == 1) {
            return Values.string(legal(sent.get(0)));
        }
        List<String> present = takesStrings
                ? sent
                : sent.stream().filter(value -> !value.isEmpty()).toList();
        GroundedValue value = fromText(present.isEmpty() ? input.defaults() : present, exchange.reader());
        return itemType instanceof AnyItemType && exchange.xml().has(Profile.Switch.STRING_PARAMETERS)
                ? Values.strings(Values.texts(value))
                : value;
    }

    /** @param reader parses values for parameters that take nodes or maps; null where none can be given */
    GroundedValue fromText(List<String> texts, @Nullable BodyReader reader) {
        List<Item> items = new ArrayList<>(texts.size());
        for (String text : texts) {
            legal(text);
            if (shape == BodyReader.Shape.ANY || itemType.isPlainType() || reader == null) {
                items.add(cast(text));
            } else if (input.source() == Endpoint.Source.PATH) {
                items.addAll(Values.items(fromPath(text, reader)));
            } else {
                items.addAll(
                        Values.items(HttpError.orBadRequest(() -> reader.read(text.getBytes(UTF_8), null, shape))));
            }
        }
        return checked(items);
    }

    private String legal(String text) {
        if (Values.firstIllegalCharacter(text) >= 0) {
            throw HttpError.badRequest(subject() + " has a control character, which XML and XQuery cannot hold.");
        }
        return text;
    }

    /** Parses a path variable. No client expects to write markup or JSON into a path, so a failure is blamed on the declaration. */
    private GroundedValue fromPath(String text, BodyReader reader) {
        try {
            return reader.read(text.getBytes(UTF_8), null, shape);
        } catch (QueryException plainText) {
            throw QueryException.of(
                    "err:XPTY0004",
                    "$" + input.variable() + " is bound to a part of the path, so its type should be atomic, not "
                            + input.type() + ".");
        }
    }

    GroundedValue fromContent(GroundedValue content) {
        if (content.head() == null
                && !takesNone()
                && (takesStrings || shape == BodyReader.Shape.BYTES)
                && shape != BodyReader.Shape.ANY) {
            // An empty body is a valid string or file.
            return fromText(List.of(""), null);
        }
        List<Item> items = new ArrayList<>();
        for (Item item : Values.items(content)) {
            if (shape == BodyReader.Shape.TEXT && item instanceof StringValue text) {
                items.add(itemType.matches(item) ? item : cast(text.getStringValue()));
            } else {
                items.add(
                        itemType == BuiltInAtomicType.HEX_BINARY
                                ? new HexBinaryValue(requireNonNull(Values.bytes(item)))
                                : item);
            }
        }
        return checked(items);
    }

    private Item cast(String text) {
        AtomicValue value = Types.cast(text, itemType);
        if (value == null) {
            throw HttpError.badRequest(subject() + " must be of type " + input.type() + ", but is '"
                    + StringUtils.truncate(text, 80) + "'.");
        }
        return value;
    }

    private GroundedValue checked(List<Item> items) {
        if (items.isEmpty() && !takesNone()) {
            throw HttpError.badRequest(subject() + " is missing."
                    + (itemType instanceof AnyItemType ? "" : " It must be of type " + input.type() + "."));
        }
        if (items.size() > 1 && !takesMany()) {
            throw HttpError.badRequest(
                    subject() + " has " + items.size() + " values, but takes one of type " + input.type() + ".");
        }
        items.replaceAll(this::fitted);
        return Values.sequence(items);
    }

    private Item fitted(Item item) {
        if (itemType.matches(item)) {
            return item;
        }
        Item other = takesMutableMap() && item instanceof MapItem
                ? new MutableMap(Values.entries(item))
                : Nodes.element(item);
        if (other == null || !itemType.matches(other)) {
            throw HttpError.badRequest(subject() + " must be of type " + input.type() + ".");
        }
        return other;
    }

    private String subject() {
        return switch (input.source()) {
            case BODY -> "The body ($" + input.variable() + ")";
            case HEADER, COOKIE -> "The " + input.source().name().toLowerCase(Locale.ROOT) + " '" + input.name() + "'";
            default -> "The " + input.source().name().toLowerCase(Locale.ROOT) + " parameter '" + input.name() + "'";
        };
    }
}
