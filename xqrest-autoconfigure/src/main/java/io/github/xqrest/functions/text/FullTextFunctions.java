package io.github.xqrest.functions.text;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Encodings;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.SpecialForm;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.fulltext.MatchOptions;
import io.github.xqrest.fulltext.Selection;
import io.github.xqrest.fulltext.Template;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.work.UnitOfWork;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.value.DoubleValue;
import net.sf.saxon.value.ObjectValue;

/** The internal functions that the parser makes of {@code contains text} and of {@code score} variables. */
public record FullTextFunctions(DocumentStore store, Resources resources) {

    private record Scored(Item item, double score) {}

    public Library library() {
        return new Library(Namespaces.INTERNAL)
                .read(
                        "contains-text($items as item()*, $selection as item(), $operands as array(*), $ignored as node()*) as xs:boolean",
                        this::containsText)
                .with(
                        new SpecialForm.TestsText(
                                2, call -> new ObjectValue<>(testOf(call, 0).probe())),
                        "contains-text")
                .read("match-mark() as item()", call -> MatchLog.of(call).open())
                .read("score($mark as item(), $items as item()*) as xs:double", call -> {
                    Matches matches = close(call);
                    return new DoubleValue(IntStream.range(0, matches.items().size())
                            .mapToDouble(matches::score)
                            .average()
                            .orElse(0));
                })
                .read(
                        "with-scores($mark as item(), $items as item()*) as item()*",
                        call -> Values.sequence(
                                scored(close(call)).map(ObjectValue::new).toList()))
                .read(
                        "by-score($mark as item(), $items as item()*, $descending as xs:boolean) as item()*",
                        FullTextFunctions::byScore)
                .pure(
                        "item-of($scored as item()?) as item()?",
                        call -> call.isEmpty(0) ? Values.EMPTY : scored(call).item)
                .pure(
                        "score-of($scored as item()?) as xs:double",
                        call -> new DoubleValue(call.isEmpty(0) ? 0 : scored(call).score));
    }

    private static Scored scored(Call call) {
        return (Scored) ((ObjectValue<?>) call.item(0)).getObject();
    }

    private static Matches close(Call call) {
        return MatchLog.of(call).close(call.item(0), Values.items(call.value(1)));
    }

    private static GroundedValue byScore(Call call) {
        if (call.value(1) instanceof FoundNodes found) {
            MatchLog.of(call).close(call.item(0), List.of());
            return found.byScore(call.isTrue(2));
        }
        Matches matches = close(call);
        Comparator<Scored> ascending = Comparator.comparingDouble(Scored::score);
        return Values.sequence(scored(matches)
                .sorted(call.isTrue(2) ? ascending.reversed() : ascending)
                .map(Scored::item)
                .toList());
    }

    private static Stream<Scored> scored(Matches matches) {
        return IntStream.range(0, matches.items().size())
                .mapToObj(at -> new Scored(matches.items().get(at), matches.score(at)));
    }

    private GroundedValue containsText(Call call) {
        TextTest test = testOf(call, 1);
        Set<Item> ignored = call.isEmpty(3) ? Set.of() : new HashSet<>(Values.items(call.value(3)));
        return Values.bool(MatchLog.of(call).test(call.value(0), test, ignored));
    }

    /** @param first the index of the template, after which its operands stand */
    private TextTest testOf(Call call, int first) {
        Template.Whole template = (Template.Whole) ((ObjectValue<?>) call.item(first)).getObject();
        List<GroundedValue> operands = Values.each(((ArrayItem) call.item(first + 1)).members(), member -> member);
        List<Object> key = new ArrayList<>(List.of(template));
        for (GroundedValue operand : operands) {
            key.add(operand.getLength());
            Values.items(operand).forEach(item -> Collections.addAll(key, item.getClass(), item.getStringValue()));
        }
        UnitOfWork work = UnitOfWork.of(call);
        Supplier<TextTest> prepare = () -> {
            MatchOptions options =
                    MatchOptions.DEFAULT.orIn(work.engine().text().language());
            Selection selection = template.selection()
                    .build(options, new Template.Operands(operands, uri -> read(uri, template.base())));
            return TextTest.of(selection, template.ignores(), store, work);
        };
        return TextTest.recent(key, prepare, call);
    }

    private String read(String uri, String base) {
        byte[] bytes = resources.bytes(uri, base);
        if (bytes == null) {
            throw QueryException.of("err:FTST0008", "There is no file of stop words at " + uri + ".");
        }
        return Encodings.file(bytes, null);
    }
}
