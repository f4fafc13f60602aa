import net from "node:net";
import tls from "node:tls";
import type { Connector } from "../../services/smtp.ts";

/** nodemailer would connect by IP address, and the runtime then wants that on the certificate. */
export const connectByName: Connector = ({ host, port, secure = Number(port) === 465 }, done) => {
  const target = { host, port: Number(port) || (secure ? 465 : 587) };
  const connection = secure ? tls.connect(target) : net.connect(target);
  connection.once("error", done).once(secure ? "secureConnect" : "connect", () => {
    done(null, { connection: connection.off("error", done), secured: secure });
  });
};
