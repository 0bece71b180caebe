package io.github.xqrest.functions;

import io.github.xqrest.engine.Library;
import io.github.xqrest.engine.Namespaces;
import io.github.xqrest.engine.Values;
import io.github.xqrest.transaction.Transactions;
import io.github.xqrest.work.UnitOfWork;

/** {@code xqrest:query} and {@code xqrest:update}, which run the application's SQL on the application's DataSource. */
public final class SqlFunctions {
    private SqlFunctions() {}

    public static Library library(Transactions transactions) {
        return new Library(Namespaces.XQREST)
                .returningOnlyData()
                .define(
                        "query($sql as xs:string[, $parameters as item()?]) as map(*)*",
                        Library.Kind.SQL,
                        call -> transactions.query(UnitOfWork.of(call), call.string(0), call.entries(1)))
                .define("update($sql as xs:string[, $parameters as item()?]) as xs:integer", Library.Kind.SQL, call -> {
                    UnitOfWork.of(call).checkWritable();
                    return Values.integer(transactions.update(UnitOfWork.of(call), call.string(0), call.entries(1)));
                });
    }
}
