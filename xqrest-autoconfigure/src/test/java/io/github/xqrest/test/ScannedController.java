package io.github.xqrest.test;

import org.springframework.web.bind.annotation.RestController;

/** Component scanning would find this, were it not for the slice. */
@RestController
class ScannedController {}
