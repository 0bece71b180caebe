package io.github.xqrest.functions.exist;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.SpecialForm;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.functions.CallerScope;
import io.github.xqrest.functions.QuerySource;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.value.AnyURIValue;
import net.sf.saxon.value.QNameValue;
import org.jspecify.annotations.Nullable;

/** {@code util:eval} and {@code util:eval-inline}. The code has its caller's prefixes, imports, local variables and context item. */
record ExistEvalFunctions(Resources resources) {
    Library library() {
        return new Library(Namespaces.exist("util"))
                .with(new SpecialForm.InCallersScope(0), "eval")
                .with(new SpecialForm.InCallersScope(1), "eval-inline")
                .usingFocus()
                .effect(
                        "eval($query as item()*[, $cache as xs:boolean?, $variables as item()*, $pass as xs:boolean?]) as item()*",
                        call -> {
                            try {
                                return evaluate(
                                        call, 0, variables(call.value(2)), Collections.singletonList(call.focus()));
                            } catch (QueryException error) {
                                throw call.isTrue(3) ? error : error.withoutLocation();
                            }
                        })
                .effect(
                        "eval-inline($context as item()*, $query as item()*[, $cache as xs:boolean?]) as item()*",
                        call -> evaluate(call, 1, new HashMap<>(), Values.items(call.value(0))));
    }

    private static Map<String, GroundedValue> variables(GroundedValue namesAndValues) {
        List<Item> items = Values.items(namesAndValues);
        Map<String, GroundedValue> variables = new HashMap<>();
        for (int at = 0; at < items.size(); at += 2) {
            if (at + 1 == items.size()) {
                throw DatabaseTree.failure("The variables of util:eval are a name and a value for each.");
            }
            variables.put(
                    items.get(at) instanceof QNameValue name
                            ? name.getClarkName()
                            : items.get(at).getStringValue(),
                    items.get(at + 1));
        }
        return variables;
    }

    private GroundedValue evaluate(
            Call call, int index, Map<String, GroundedValue> variables, List<? extends @Nullable Item> contexts) {
        CallerScope scope = new CallerScope(call, index);
        GroundedValue given = scope.argument();
        QuerySource query = given.head() instanceof AnyURIValue uri
                ? QuerySource.read(uri.getStringValue(), call, resources)
                : QuerySource.written(Values.joined(given), call);
        if (query == null) {
            throw DatabaseTree.failure("There is no query " + Values.joined(given) + ".");
        }
        return query.text().isBlank() ? Values.EMPTY : scope.evaluate(query, variables, contexts);
    }
}
