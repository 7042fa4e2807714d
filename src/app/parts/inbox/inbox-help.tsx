import { Inbox } from 'lucide-react';
import type { ReactNode } from 'react';
import { useSession } from '../../data/session.ts';
import { Code } from '../../ui/copy.tsx';
import { Notice } from '../../ui/notice.tsx';
import { Empty } from '../../ui/states.tsx';

function Command(): ReactNode {
  const server = useSession().login.server ?? 'YOUR-SERVER';
  return <Code wrap label="command" text={`fm-webhooks --server ${server} --inbox-host ADDRESS --inbox-port 5181`} />;
}

export function NoInbox(): ReactNode {
  return (
    <Empty icon={Inbox} title="There is no inbox here">
      <p>
        It is part of the app’s own server, and opens only on the machine that runs it. Run this on yours, with an
        ADDRESS at which FileMaker Server can reach you, and open the link that it prints.
      </p>
      <div className="mt-3 rounded-lg border bg-canvas py-1 pr-1 pl-3 text-left text-ink">
        <Command />
      </div>
    </Empty>
  );
}

export function OutOfReachNotice(): ReactNode {
  return (
    <Notice tone="warn" title="FileMaker Server cannot reach this inbox, unless it runs on this machine.">
      <p>
        The inbox listens on loopback only. Start the app again with an ADDRESS of this machine that the server can
        reach, and let the port through the firewall. Deliveries then cross the network unencrypted.
      </p>
      <Command />
      <p>
        With <code>npm start</code>, set <code>FM_INBOX_HOST</code> and <code>FM_INBOX_PORT</code>.
      </p>
    </Notice>
  );
}
