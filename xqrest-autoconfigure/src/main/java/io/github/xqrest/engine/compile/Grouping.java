package io.github.xqrest.engine.compile;

import io.github.xqrest.engine.Values;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import net.sf.saxon.event.Outputter;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.elab.ItemEvaluator;
import net.sf.saxon.expr.flwor.Clause;
import net.sf.saxon.expr.flwor.FLWORExpression;
import net.sf.saxon.expr.flwor.FlworTuple;
import net.sf.saxon.expr.flwor.GroupByClause;
import net.sf.saxon.expr.flwor.LetClause;
import net.sf.saxon.expr.flwor.LocalVariableBinding;
import net.sf.saxon.expr.flwor.OperandProcessor;
import net.sf.saxon.expr.flwor.TupleExpression;
import net.sf.saxon.expr.flwor.TuplePull;
import net.sf.saxon.expr.flwor.TuplePush;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.Sequence;
import net.sf.saxon.om.SequenceTool;
import net.sf.saxon.trace.ExpressionPresenter;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.Cardinality;
import org.jspecify.annotations.Nullable;

/** A {@code group by} with one key. It adds each item to its group at once, where Saxon keeps every tuple until the end. */
final class Grouping extends Clause {
    private final LetClause key;
    private final GroupByClause written;
    private @Nullable ItemEvaluator keyValue;

    private record Group(@Nullable AtomicValue key, List<List<Item>> variables) {}

    private Grouping(LetClause key, GroupByClause written) {
        this.key = key;
        this.written = written;
        setLocation(written.getLocation());
        setPackageData(written.getPackageData());
    }

    static void applyTo(List<Clause> clauses) {
        for (int at = 1; at < clauses.size(); at++) {
            if (clauses.get(at) instanceof GroupByClause group
                    && clauses.get(at - 1) instanceof LetClause let
                    && isOnlyKey(let, group)) {
                clauses.set(at - 1, new Grouping(let, group));
                clauses.remove(at);
            }
        }
    }

    private static boolean isOnlyKey(LetClause let, GroupByClause group) {
        return group.getGroupingTupleExpression().getSize() == 1
                && group.getGroupingTupleExpression().includesBinding(let.getRangeVariable())
                && !group.getRetainedTupleExpression().includesBinding(let.getRangeVariable())
                && let.getSequence().getItemType().isPlainType()
                && !Cardinality.allowsMany(let.getSequence().getCardinality());
    }

    @Override
    public TuplePush getPushStream(TuplePush destination, Outputter output, XPathContext start) {
        ItemEvaluator evaluator =
                keyValue != null ? keyValue : key.getSequence().makeElaborator().elaborateForItem();
        keyValue = evaluator;
        TupleExpression retained = written.getRetainedTupleExpression();
        // Saxon's keys in Saxon's kind of map, so that the groups come in the same order.
        Map<GroupByClause.TupleComparisonKey, Group> groups = new HashMap<>();
        return new TuplePush(output) {
            @Override
            public void processTuple(XPathContext context) throws XPathException {
                AtomicValue value = (AtomicValue) evaluator.eval(context);
                GroupByClause.TupleComparisonKey compared =
                        written.getComparisonKey(new FlworTuple<>(new AtomicValue[] {value}), context);
                Group group = groups.get(compared);
                if (group == null) {
                    group = new Group(
                            value,
                            Stream.<List<Item>>generate(ArrayList::new)
                                    .limit(retained.getSize())
                                    .toList());
                    groups.put(compared, group);
                    // A later order by carries even the variables that are hidden by now.
                    context.setLocalVariable(key.getRangeVariable().getLocalSlotNumber(), Values.EMPTY);
                }
                for (int i = 0; i < group.variables.size(); i++) {
                    Sequence items = retained.getSlot(i).evaluateVariable(context);
                    if (items instanceof Item item) {
                        group.variables.get(i).add(item);
                    } else {
                        SequenceTool.supply(items.iterate(), group.variables.get(i)::add);
                    }
                }
            }

            @Override
            public void close() throws XPathException {
                LocalVariableBinding[] bindings = written.getRangeVariables();
                for (Group group : groups.values()) {
                    start.setLocalVariable(
                            bindings[0].getLocalSlotNumber(), group.key == null ? Values.EMPTY : group.key);
                    for (int i = 1; i < bindings.length; i++) {
                        start.setLocalVariable(
                                bindings[i].getLocalSlotNumber(), Values.sequence(group.variables.get(i - 1)));
                    }
                    destination.processTuple(start);
                }
                destination.close();
            }
        };
    }

    @Override
    public TuplePull getPullStream(TuplePull base, XPathContext context) {
        return written.getPullStream(key.getPullStream(base, context), context);
    }

    @Override
    public LocalVariableBinding[] getRangeVariables() {
        return Stream.concat(Stream.of(key.getRangeVariable()), Stream.of(written.getRangeVariables()))
                .toArray(LocalVariableBinding[]::new);
    }

    @Override
    public void processOperands(OperandProcessor processor) throws XPathException {
        key.processOperands(processor);
        written.processOperands(processor);
    }

    @Override
    public Clause copy(FLWORExpression flwor, RebindingMap rebindings) {
        return new Grouping(key.copy(flwor, rebindings), written.copy(flwor, rebindings));
    }

    @Override
    public ClauseName getClauseKey() {
        return ClauseName.GROUP_BY;
    }

    @Override
    public void explain(ExpressionPresenter out) throws XPathException {
        key.explain(out);
        written.explain(out);
    }
}
