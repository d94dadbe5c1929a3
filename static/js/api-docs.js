"use strict";

const root = document.getElementById("api-docs");
SwaggerUIBundle({
  domNode: root,
  url: root.dataset.schema,
  docExpansion: "none",
  defaultModelsExpandDepth: -1,
  validatorUrl: null, // the default is a service on the internet
});
