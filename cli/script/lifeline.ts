import { Socket } from "node:net";

// The system closes this stream when the submit process ends, even by SIGKILL.
const lifeline = new Socket({ fd: 3, writable: false });
const die = () => process.kill(process.pid, "SIGKILL");
lifeline.on("error", die).on("close", die).resume();
