package io.github.xqrest.functions.basex;

import static java.util.Objects.requireNonNullElse;

import io.github.xqrest.engine.Call;
import io.github.xqrest.engine.CompileException;
import io.github.xqrest.engine.FunctionOptions;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.SpecialForm;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.compile.CompiledModule;
import io.github.xqrest.engine.resources.Resources;
import io.github.xqrest.engine.syntax.ModuleSource;
import io.github.xqrest.engine.update.PendingUpdates;
import io.github.xqrest.engine.update.WorkContext;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.functions.QuerySource;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.QNameParser;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.AnyURIValue;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.QNameValue;
import org.jspecify.annotations.Nullable;

/** BaseX's {@code xquery:} module. The code runs in the caller's transaction and time limit, and adds to its pending updates. */
record EvalFunctions(Xml xml, Resources resources) {
    private static final String ARGUMENTS = "[, $bindings as map(*)?, $options as map(*)?]) as item()*";

    Library library() {
        Library library = new Library(Namespaces.basex("xquery"))
                .with(new SpecialForm.RunsCode(), "eval", "invoke")
                .effect(
                        "parse($query as xs:anyAtomicType[, $options as map(*)?]) as element()",
                        call -> parse(given(call), call))
                .effect(
                        "parse-uri($uri as xs:string[, $options as map(*)?]) as element()",
                        call -> parse(named(call), call));
        Library.Body eval = call -> evaluate(given(call), call);
        Library.Body invoke = call -> evaluate(named(call), call);
        Map.of("", Library.Kind.EFFECT, "-update", Library.Kind.UPDATE).forEach((suffix, kind) -> {
            library.define("eval" + suffix + "($query as xs:anyAtomicType" + ARGUMENTS, kind, eval);
            library.define("invoke" + suffix + "($uri as xs:string" + ARGUMENTS, kind, invoke);
        });
        return library.adopting(library, Map.of("update", "eval-update"))
                .effect(
                        "fork-join($functions as function(*)*[, $options as map(*)?]) as item()*",
                        EvalFunctions::inSequence);
    }

    /** Runs the functions one after another, because they share the caller's transaction, which belongs to one thread. */
    private static GroundedValue inSequence(Call call) {
        FunctionOptions options =
                new FunctionOptions("xquery:fork-join", call.entries(1), "parallel", "results", "errors");
        boolean keepsResults = options.text("results") == null || options.flag("results");
        boolean raisesErrors = options.text("errors") == null || options.flag("errors");
        List<GroundedValue> results = new ArrayList<>();
        for (Item function : Values.items(call.value(0))) {
            PendingUpdates.Mark before = WorkContext.of(call).updates().mark();
            try {
                results.add(call.apply((FunctionItem) function, List.of()));
            } catch (QueryException error) {
                if (raisesErrors) {
                    throw error;
                }
                before.rollBack();
            }
        }
        return keepsResults ? Values.flat(results) : Values.EMPTY;
    }

    /** The first argument is the text of a query or, if it is an {@code xs:anyURI}, the location of the query. */
    QuerySource given(Call call) {
        return call.item(0) instanceof AnyURIValue ? named(call) : QuerySource.written(call.string(0), call);
    }

    QuerySource named(Call call) {
        QuerySource query = QuerySource.read(call.string(0), call, resources);
        if (query == null) {
            throw QueryException.of("err:FODC0002", "There is no query " + call.string(0) + ".");
        }
        return query;
    }

    private static GroundedValue evaluate(QuerySource query, Call call) {
        FunctionOptions options =
                new FunctionOptions("xquery:eval", call.entries(2), "base-uri", "pass", "permission", "timeout");
        if (!requireNonNullElse(options.text("permission"), "admin").equalsIgnoreCase("admin")) {
            throw options.refusal(
                    "permission",
                    "Evaluated code may do all that its caller may, so give it only code that you trust.");
        }
        Duration limit = Duration.ofNanos((long) (options.number("timeout") * 1e9));
        Supplier<GroundedValue> run = () ->
                locatingErrors(options, () -> run(compile(Codebase.of(call), query, options), call.optionalItem(1)));
        GroundedValue result =
                limit.isZero() ? run.get() : WorkContext.of(call).deadline().limited(limit, run);
        if (result == null) {
            throw QueryException.of(
                    "xquery:timeout",
                    "The query took longer than its timeout of " + options.text("timeout") + " seconds.");
        }
        return result;
    }

    static CompiledModule compile(Codebase codebase, QuerySource query, FunctionOptions options) {
        if (source(query, options).isLibrary()) {
            throw QueryException.of(
                    "err:XPST0003", "A library module cannot be evaluated. Import it, and call its functions.");
        }
        return CompileException.raising(() -> codebase.query(query.text(), base(query, options)));
    }

    private static ModuleSource source(QuerySource query, FunctionOptions options) {
        return ModuleSource.of(base(query, options), query.text());
    }

    private static URI base(QuerySource query, FunctionOptions options) {
        return Resources.resolve(
                requireNonNullElse(options.text("base-uri"), ""), query.base().toString());
    }

    static GroundedValue run(CompiledModule module, @Nullable Item given) {
        Map<String, GroundedValue> variables = new HashMap<>();
        if (given instanceof MapItem bindings) {
            bindings.keyValuePairs().forEach(pair -> variables.put(clarkName(pair.key(), module), pair.value()));
        }
        GroundedValue context = requireNonNullElse(variables.remove(""), Values.EMPTY);
        if (context.getLength() > 1) {
            throw QueryException.of(
                    "err:XPTY0004",
                    "The context is one item, not " + context.getLength() + ". Bind the sequence to a variable.");
        }
        return module.run(variables, context.head());
    }

    /** A key is a QName, or a name as the query would write it. The empty string stands for the context. */
    private static String clarkName(AtomicValue key, CompiledModule module) {
        if (key instanceof QNameValue name) {
            return name.getClarkName();
        }
        String written = key.getStringValue().replaceFirst("^\\$", "");
        try {
            return written.isEmpty() || written.startsWith("{")
                    ? written
                    : new QNameParser(module.namespaces())
                            .withAcceptEQName(true, 31)
                            .parse(written, NamespaceUri.NULL)
                            .getClarkName();
        } catch (XPathException invalid) {
            throw QueryException.of(
                    "err:XPST0081", "'" + written + "' cannot be the name of a variable: " + invalid.getMessage());
        }
    }

    private GroundedValue parse(QuerySource query, Call call) {
        FunctionOptions options =
                new FunctionOptions("xquery:parse", call.entries(1), "base-uri", "compile", "pass", "plan");
        if (options.flag("plan")) {
            throw options.refusal("plan", "The result says only what kind of module it is.");
        }
        ModuleSource source = source(query, options);
        String namespace = source.prolog().namespace();
        return locatingErrors(options, () -> {
            if (namespace == null) {
                return xml.tree()
                        .start("MainModule")
                        .attribute(
                                "updating",
                                compile(Codebase.of(call), query, options).isUpdating())
                        .end()
                        .element();
            }
            CompileException.raising(() -> {
                Codebase.of(call).check(source);
                return source;
            });
            return xml.tree()
                    .start("LibraryModule")
                    .attribute("prefix", source.prolog().modulePrefix())
                    .attribute("uri", namespace)
                    .end()
                    .element();
        });
    }

    /** Reports an error at the location of the call, unless the option {@code pass} keeps the error's own location. */
    private static GroundedValue locatingErrors(FunctionOptions options, Supplier<GroundedValue> evaluation) {
        boolean pass = options.flag("pass");
        try {
            return evaluation.get();
        } catch (QueryException error) {
            throw pass ? error : error.withoutLocation();
        }
    }
}
