package io.github.xqrest.exchange;

import io.github.xqrest.content.BodyReader;
import io.github.xqrest.content.ResultWriter;
import io.github.xqrest.engine.compile.Engine;

/**
 * The collaborators and limits that all exchanges of an application share.
 *
 * @param basePath the prefix of all routes: empty, or with a leading and no trailing slash
 */
public record Services(
        Engine engine,
        BodyReader reader,
        ResultWriter writer,
        String basePath,
        long maxBodyBytes,
        BodyBudget bodies,
        int maxForwards) {}
