import { describe } from "vitest";
import { blobStore } from "../../netlify/lib/blobs.ts";
import { folderStore } from "../../src/hosts/node/folder-store.ts";
import { deploy } from "../support/deployment.js";
import { Folder } from "../support/folders.js";
import { storeContract } from "../support/store-contract.js";

/* The Durable Object's turn is among the installed tests. */

describe("Netlify Blobs", () => storeContract(() => deploy().then(() => blobStore)));

describe("the folder", () =>
  storeContract(() => {
    const { path } = new Folder();
    return () => folderStore(path);
  }));
