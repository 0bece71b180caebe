package io.github.xqrest.packages;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.github.xqrest.client.XQueryExecutor;
import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Nodes;
import io.github.xqrest.engine.Origin;
import io.github.xqrest.engine.Problem;
import io.github.xqrest.engine.QueryException;
import io.github.xqrest.engine.Values;
import io.github.xqrest.engine.compile.Codebase;
import io.github.xqrest.engine.compile.InstallCalls;
import io.github.xqrest.engine.xml.Xml;
import io.github.xqrest.store.Content;
import io.github.xqrest.store.DocumentStore;
import io.github.xqrest.store.StoredDocument;
import io.github.xqrest.work.UnitOfWork;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs each install script once for each version of its package, in a transaction of its own. A receipt in the store says that it has run,
 * and holds the calls that it skipped, which are reported at every start.
 *
 * @param skipsFaults whether the application is to start although a script has failed
 */
public record PackageInstaller(XQueryExecutor calls, DocumentStore store, boolean skipsFaults) {
    private static final Logger log = LoggerFactory.getLogger(PackageInstaller.class);

    /** Throws the error of the first script that fails, unless faults are skipped. */
    public void install(Codebase codebase) {
        Set<String> failed = new HashSet<>();
        for (InstallScript script :
                requireNonNull(codebase.attached(InstallScript.All.class)).scripts()) {
            if (failed.contains(script.target())) {
                continue;
            }
            List<Problem> skipped = new ArrayList<>();
            try {
                calls.run("startup", codebase, new XQueryExecutor.Target(script.path(), "install", () -> {
                    skipped.clear();
                    skipped.addAll(
                            Values.each(Nodes.elements(Nodes.element(runOnce(script))), PackageInstaller::warningOf));
                    return Values.EMPTY;
                }));
                skipped.forEach(warning -> warn(warning, codebase));
            } catch (QueryException failure) {
                if (!skipsFaults) {
                    throw failure.stack().isEmpty() ? failure.at(new Origin(script.path(), 0)) : failure;
                }
                failed.add(script.target());
                warn(
                        new Problem(
                                new Origin(script.path(), 0),
                                "This install script has failed, and has stored nothing. " + failure.report(),
                                "It is run again at the next start, and a later script of the package waits for it."),
                        codebase);
            }
        }
    }

    /** Returns the receipt. */
    private Item runOnce(InstallScript script) {
        UnitOfWork work = UnitOfWork.current();
        work.expect(Set.of(Library.Kind.UPDATE));
        store.lockForStartUp(work);
        Xml xml = work.engine().xml();
        StoredDocument earlier = store.documents(work).stored(script.receipt());
        if (earlier != null) {
            return xml.parser().parse(new String(earlier.content().bytes(), UTF_8));
        }
        script.module().run(script.variables());
        NodeInfo receipt = xml.tree()
                .start("installed")
                .copy(Values.sequence(Values.items(work.updates().withOutput(Values.EMPTY)).stream()
                        .filter(item -> item instanceof NodeInfo node
                                && Nodes.isNamed(node, Namespaces.INTERNAL, InstallCalls.SKIPPED))
                        .toList()))
                .end()
                .document();
        // As a binary document it is part of no collection.
        store.documents(work)
                .put(
                        script.receipt(),
                        Content.of(Values.binary(xml.serialize(receipt).getBytes(UTF_8)), "receipt", xml),
                        null);
        log.info("The install script {} has run for version {}.", script.path(), script.version());
        return receipt;
    }

    private static Problem warningOf(NodeInfo call) {
        return new Problem(
                new Origin(Nodes.attribute(call, "module", ""), Integer.parseInt(Nodes.attribute(call, "line", "0"))),
                "The install script has skipped " + Nodes.attribute(call, "function") + " for "
                        + Values.oneLine(call.getStringValue()) + ".",
                "Users and permissions are Spring Security's, and modules need no registering. Guard routes with %xqrest:roles.");
    }

    private static void warn(Problem warning, Codebase codebase) {
        codebase.warn(warning);
        log.warn("{}", warning);
    }
}
